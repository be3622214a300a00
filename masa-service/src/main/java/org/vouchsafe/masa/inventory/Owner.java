package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** A customer, known by the trust anchors of its domain. */
public record Owner(String name, List<Cert> anchors, Instant createdAt) {
    static Optional<Owner> find(Sql sql, String name) {
        return sql.first("SELECT * FROM owner WHERE name = ?", Owner::read, name);
    }

    static Owner read(Row row) {
        return new Owner(row.text("name"), row.certificates("anchors"), row.time("created_at"));
    }
}
