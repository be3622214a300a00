package org.vouchsafe.server.access;

import java.util.Optional;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Someone whose token has been accepted, or who has signed in through an identity provider.
 *
 * @param name as histories record it
 * @param owner the one to which the caller is confined, unless the caller is of the staff
 */
public record Caller(String name, Role role, Optional<String> owner) {
    private static final String PERSON = "sso:";

    public Caller {
        if (owner.isPresent() != role.isBoundToOwner()) {
            throw new MalformedException(
                    "the role owner needs an owner, as do ovgs and ovgs-user, and no other role takes one");
        }
    }

    /** Whoever can read the server's folder. No token can have this name. */
    public static Caller local() {
        return new Caller("local:" + SafeText.of(System.getProperty("user.name", "")), Role.ADMIN, Optional.empty());
    }

    /** For someone who signs in through an identity provider. No token can have this name, since it has a colon. */
    public static String personName(String label) {
        return PERSON + label;
    }

    public boolean isPerson() {
        return isPerson(name);
    }

    public static boolean isPerson(String name) {
        return name.startsWith(PERSON);
    }

    /** Whether the caller may know of something that has this owner. */
    public boolean sees(Optional<String> ownerOfThing) {
        return owner.isEmpty() || owner.equals(ownerOfThing);
    }
}
