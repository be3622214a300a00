package org.vouchsafe.masa.inventory;

import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.store.Sql;

/** Writes down what {@link ImportHistory} needs to undo an import. */
final class ImportRecording {
    private final Change change;
    private final long firstEvent;
    private final long lastVoucher;
    private final NavigableMap<Long, Earlier> earlierByLastEvent = new TreeMap<>();
    private final Set<Long> repeated = new HashSet<>();

    private record Earlier(long id, long firstEvent) {}

    ImportRecording(Change change) {
        this.change = change;
        change.makeUndoable();
        firstEvent = change.lastEvent() + 1;
        lastVoucher = RecordKind.VOUCHER.lastId(change.sql);
        change.sql.forEach(
                "SELECT id, first_event, last_event FROM device_import WHERE first_undo_event IS NULL",
                row -> earlierByLastEvent.put(
                        row.number("last_event"), new Earlier(row.number("id"), row.number("first_event"))));
    }

    /**
     * This import lists the device but does not change it, so it depends on the earlier import that sold or blocked it.
     */
    void leavesUnchanged(Device device) {
        Map.Entry<Long, Earlier> earlier = earlierByLastEvent.ceilingEntry(device.tenure());
        if (earlier != null && earlier.getValue().firstEvent <= device.tenure()) {
            repeated.add(earlier.getValue().id);
        }
    }

    /** Gives the id by which to undo it. */
    long finish() {
        long id = change.sql.number("SELECT MAX(id) FROM device_import") + 1;
        change.sql.update(
                Sql.insert("device_import", "id, happened_at, actor, first_event, last_event, last_voucher"),
                id,
                change.now(),
                change.actor(),
                firstEvent,
                change.lastEvent(),
                lastVoucher);
        repeated.forEach(earlier -> change.sql.update(Sql.insert("repeated_import", "earlier, later"), earlier, id));
        return id;
    }
}
