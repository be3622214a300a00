package org.vouchsafe.server.access;

import java.util.Optional;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Someone whose token has been accepted.
 *
 * @param name as histories record it
 * @param owner the one to which the caller is confined, unless the caller is of the staff
 */
public record Caller(String name, Role role, Optional<String> owner) {
    public Caller {
        if (owner.isPresent() != (role == Role.OWNER || role.isForOvgsAlone())) {
            throw new MalformedException(
                    "the role owner needs an owner, as do ovgs and ovgs-user, and no other role takes one");
        }
    }

    /** Whoever can read the server's folder. No token can have this name. */
    public static Caller local() {
        return new Caller("local:" + SafeText.of(System.getProperty("user.name", "")), Role.ADMIN, Optional.empty());
    }

    /** Whether the caller may know of something that has this owner. */
    public boolean sees(Optional<String> ownerOfThing) {
        return owner.isEmpty() || owner.equals(ownerOfThing);
    }
}
