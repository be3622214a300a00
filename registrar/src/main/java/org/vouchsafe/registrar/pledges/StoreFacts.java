package org.vouchsafe.registrar.pledges;

import java.time.InstantSource;
import java.util.Optional;
import java.util.UUID;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/**
 * Properties of a database that are fixed at its first start.
 *
 * @param namesDevices whether the default LDevID subject has a common name that is unique to the device
 */
public record StoreFacts(UUID id, boolean namesDevices) {
    /** Reads the properties. The first node to start creates them, and finishes the upgrade from database format 1. */
    public static StoreFacts open(Database database, InstantSource clock) {
        return database.read(StoreFacts::read).orElseGet(() -> {
            CertificatesUpgrade.run(database, clock.instant());
            return database.write(sql -> {
                sql.update(
                        "UPDATE registrar_state SET store_id = ? WHERE store_id IS NULL",
                        UUID.randomUUID().toString());
                return read(sql).orElseThrow();
            });
        });
    }

    private static Optional<StoreFacts> read(Sql sql) {
        return sql.first(
                "SELECT * FROM registrar_state WHERE store_id IS NOT NULL",
                row -> new StoreFacts(UUID.fromString(row.text("store_id")), row.flag("names_devices")));
    }
}
