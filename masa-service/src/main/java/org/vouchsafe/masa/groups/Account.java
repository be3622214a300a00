package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** A user in OVGS's terms: an owner's token, identified by its name. */
public record Account(String name, boolean isPerson, String orgId) {
    /** The condition on the table {@code token}, as {@code t}, with the time as its parameter. */
    static final String IN_FORCE = "NOT t.revoked AND t.expires_at > ?";

    /** From a row with the columns {@code name}, {@code token_role} and {@code token_owner}. */
    static Account read(Row row) {
        return new Account(
                row.text("name"),
                row.constant("token_role", Role.class) == Role.OVGS_USER,
                Org.idOf(row.text("token_owner")));
    }

    /** The holder of its token, if the token is valid and has this type and org. */
    Optional<Caller> holder(Sql sql, Instant now) {
        return Org.ownerOf(orgId)
                .flatMap(owner -> sql.first(
                        "SELECT role FROM token t WHERE name = ? AND owner = ? AND " + IN_FORCE,
                        row -> new Caller(name, row.constant("role", Role.class), Optional.of(owner)),
                        name,
                        owner,
                        now))
                .filter(holder -> (holder.role() == Role.OVGS_USER) == isPerson);
    }

    OperationDeclinedException unknown() {
        return OperationDeclinedException.notFound(isPerson ? "user" : "service account", name)
                .withHint("Give the full name of a valid token, such as acme/ci, and check its type and its org");
    }
}
