package org.vouchsafe.registrar.pledges;

import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Sql;

/**
 * Records the objects that agents have carried. A device's signature does not prove that an object is fresh, so each
 * object is accepted only once.
 */
public final class CarriedObjects {
    private CarriedObjects() {}

    public static boolean wasTaken(Sql sql, Bytes name) {
        return sql.number("SELECT COUNT(*) FROM carried_object WHERE name = ?", name) > 0;
    }

    /** For use within {@link LockedWrites}. */
    public static void take(Sql sql, Bytes name) {
        sql.update("INSERT INTO carried_object VALUES (?) ON CONFLICT DO NOTHING", name);
    }
}
