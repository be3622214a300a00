package org.vouchsafe.server.access;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Sql;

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

    /** For work that has waited for its turn, or that goes on long after its caller was let in. */
    public void requireInForce(Sql sql, Instant now) {
        if (hasEnded(sql, now)) {
            throw OperationDeclinedException.forbidden(
                    isPerson()
                            ? "your sign-in has just ended"
                            : "the token of this call has just expired or been revoked");
        }
    }

    /** A person holds a sign-in in place of a token, and a local command neither. */
    public boolean hasEnded(Sql sql, Instant now) {
        return isPerson()
                ? sql.number("SELECT COUNT(*) FROM console_session WHERE person = ? AND expires_at > ?", name, now) == 0
                : sql.number("SELECT COUNT(*) FROM token WHERE name = ? AND (revoked OR expires_at <= ?)", name, now)
                        > 0;
    }

    /** Whether the caller may know of something that has this owner. */
    public boolean sees(Optional<String> ownerOfThing) {
        return owner.isEmpty() || owner.equals(ownerOfThing);
    }
}
