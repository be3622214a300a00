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
 * @param name the name that appears in history records
 * @param owner the owner that the caller is restricted to; empty for staff
 */
public record Caller(String name, Role role, Optional<String> owner) {
    private static final String PERSON = "sso:";

    public Caller {
        if (owner.isPresent() != role.isBoundToOwner()) {
            throw new MalformedException(
                    "the roles owner, ovgs and ovgs-user require an owner, and other roles cannot have one");
        }
    }

    /** The caller for local commands, which can read the server's data directory. No token can have this name. */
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

    /**
     * Checks again that the caller's token or session is valid. For work that waited in a queue, or that continues long
     * after authentication.
     */
    public void requireInForce(Sql sql, Instant now) {
        if (hasEnded(sql, now)) {
            throw OperationDeclinedException.forbidden(
                    isPerson()
                            ? "your session has just ended; sign in again"
                            : "the token used for this request has just expired or been revoked");
        }
    }

    /**
     * Whether the caller's token, or a person's console session, has ended. A local command has neither, so it never
     * ends.
     */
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
