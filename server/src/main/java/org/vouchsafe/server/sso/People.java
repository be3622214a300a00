package org.vouchsafe.server.sso;

import static java.util.stream.Collectors.joining;

import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/**
 * The names under which people appear in history records. A name identifies who created a token, and many providers let
 * people choose their own names. So an account permanently keeps the name from its first sign-in, and a second account
 * with the same name gets a number. Nobody can impersonate another person, or protect their tokens from revocation by
 * changing their name.
 */
public final class People {

    private static final int LONGEST_LABEL = 100;

    private final Database database;

    public People(Database database) {
        this.database = database;
    }

    /** The people whose latest sign-in was for the caller's owner. Empty for staff. */
    public Set<String> colleaguesOf(Caller caller) {
        return caller.owner()
                .map(owner -> Set.copyOf(database.read(
                        sql -> sql.list("SELECT name FROM person WHERE owner = ?", row -> row.text("name"), owner))))
                .orElse(Set.of());
    }

    /**
     * Records a sign-in under the preferred name, and returns the caller with the name that the account actually has.
     */
    Caller admit(Caller preferred, Claims claims) {
        return database.write(sql -> {
            String name = nameOf(sql, preferred.name(), claims);
            sql.update("UPDATE person SET owner = ? WHERE name = ?", preferred.owner(), name);
            return new Caller(name, preferred.role(), preferred.owner());
        });
    }

    /**
     * The name that a new person gets, unless it is taken. White space is normalized, so that the name survives being
     * copied from a web page.
     */
    static String wishedName(String label) {
        return Caller.personName(SafeText.of(label.replaceAll("(?U)\\s+", " ").strip())
                .codePoints()
                .limit(LONGEST_LABEL)
                .mapToObj(Character::toString)
                .collect(joining())
                .strip());
    }

    /** Only issuer and subject together identify an account (OpenID Connect Core section 5.7). */
    private static String nameOf(Sql sql, String preferredName, Claims claims) {
        Bytes account = Bytes.utf8(claims.issuer() + " " + claims.subject()).sha256();
        for (int number = 1; ; number++) {
            Optional<String> known =
                    sql.first("SELECT name FROM person WHERE account = ?", row -> row.text("name"), account);
            if (known.isPresent()) {
                return known.get();
            }
            sql.update(
                    Sql.insert("person", "name, account") + " ON CONFLICT DO NOTHING",
                    number == 1 ? preferredName : preferredName + "#" + number,
                    account);
        }
    }
}
