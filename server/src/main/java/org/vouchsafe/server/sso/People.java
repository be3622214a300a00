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
 * The names by which histories know people. A name says who made a token, and many providers let people choose what they
 * are called. So an account keeps the name of its first sign-in for good, and a namesake gets a number: nobody can pass
 * for another, or put their tokens out of a revocation's reach by changing their name.
 */
public final class People {

    private static final int LONGEST_LABEL = 100;

    private final Database database;

    public People(Database database) {
        this.database = database;
    }

    /** The people whose latest sign-in was for the caller's owner. Staff have none. */
    public Set<String> colleaguesOf(Caller caller) {
        return caller.owner()
                .map(owner -> Set.copyOf(database.read(
                        sql -> sql.list("SELECT name FROM person WHERE owner = ?", row -> row.text("name"), owner))))
                .orElse(Set.of());
    }

    /** Records a sign-in of someone who wishes for that name, and gives them with the one that they have. */
    Caller admit(Caller wish, Claims claims) {
        return database.write(sql -> {
            String name = nameOf(sql, wish.name(), claims);
            sql.update("UPDATE person SET owner = ? WHERE name = ?", wish.owner(), name);
            return new Caller(name, wish.role(), wish.owner());
        });
    }

    /** The name that a new person gets, unless another has it. It has no white space that is lost when it is copied from a page. */
    static String wishedName(String label) {
        return Caller.personName(SafeText.of(label.replaceAll("(?U)\\s+", " ").strip())
                .codePoints()
                .limit(LONGEST_LABEL)
                .mapToObj(Character::toString)
                .collect(joining())
                .strip());
    }

    /** Only issuer and subject together identify an account (OpenID Connect Core section 5.7). */
    private static String nameOf(Sql sql, String wished, Claims claims) {
        Bytes account = Bytes.utf8(claims.issuer() + " " + claims.subject()).sha256();
        for (int number = 1; ; number++) {
            Optional<String> known =
                    sql.first("SELECT name FROM person WHERE account = ?", row -> row.text("name"), account);
            if (known.isPresent()) {
                return known.get();
            }
            sql.update(
                    Sql.insert("person", "name, account") + " ON CONFLICT DO NOTHING",
                    number == 1 ? wished : wished + "#" + number,
                    account);
        }
    }
}
