package org.vouchsafe.masa.inventory;

import java.util.Optional;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.store.Sql;

/**
 * An event in a device's history. The log stores every change of owner as {@code transferred}, so the owner before the
 * event is looked up to tell a sale from a resale.
 *
 * @param firstOwner whether the event is a transfer of a device that had no owner
 */
public record HistoryEntry(DeviceEvent event, boolean firstOwner) {
    /** The latest earlier event of each record. Undone imports are skipped, because they left the record as it was. */
    private static final String LATEST_BEFORE =
            "SELECT serial, product, issuer, MAX(id) AS latest FROM device_event e WHERE serial = ANY(?) AND id + 0 < ? AND "
                    + ImportHistory.NOT_UNDONE + " GROUP BY serial, product, issuer";

    static HistoryEntry of(Sql sql, DeviceEvent event, Catalog catalog) {
        return new HistoryEntry(
                event, event.action() == DeviceEvent.Action.TRANSFERRED && !hadOwner(sql, event, catalog));
    }

    /** An import may also change a record's issuer or product, so the copy that it kept for an undo is preferred. */
    private static boolean hadOwner(Sql sql, DeviceEvent event, Catalog catalog) {
        Optional<Boolean> beforeImport = sql.first(
                "SELECT owner FROM device_before_import WHERE event = ?",
                row -> row.optionalText("owner").isPresent(),
                event.id());
        return beforeImport.orElseGet(() -> previous(sql, event, catalog)
                .filter(earlier -> earlier.action() != DeviceEvent.Action.REMOVED)
                .flatMap(DeviceEvent::owner)
                .isPresent());
    }

    private static Optional<DeviceEvent> previous(Sql sql, DeviceEvent event, Catalog catalog) {
        DeviceIdentity device = DeviceIdentity.named(event.device(), catalog);
        Object serials = device.names().toArray(String[]::new);
        return sql
                .list(
                        LATEST_BEFORE,
                        row -> device.isExactly(DeviceId.read(row)) ? row.number("latest") : 0L,
                        serials,
                        event.id())
                .stream()
                .max(Long::compare)
                .flatMap(id -> sql.first("SELECT * FROM device_event WHERE id = ?", DeviceEvent::read, id));
    }
}
