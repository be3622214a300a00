package org.vouchsafe.masa.inventory;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * The imports that have changed the inventory. An import can be undone as a whole until a later change or voucher
 * depends on it.
 */
public final class ImportHistory {
    /** An SQL condition: the event {@code e} belongs neither to an undone import nor to the undoing of one. */
    static final String NOT_UNDONE = "NOT EXISTS (SELECT 1 FROM device_import i WHERE i.first_undo_event IS NOT NULL"
            + " AND (e.id BETWEEN i.first_event AND i.last_event OR e.id BETWEEN i.first_undo_event AND i.last_undo_event))";

    private static final int CHUNK = 1000;

    private final Inventory inventory;

    public ImportHistory(Inventory inventory) {
        this.inventory = inventory;
    }

    /** One import, whose events have the ids from the first to the last. */
    public record Entry(
            long id, Instant time, String actor, long firstEvent, long lastEvent, long lastVoucher, boolean undone) {
        public long devices() {
            return lastEvent - firstEvent + 1;
        }
    }

    /**
     * Repeating a sale or a block changes no record, but it confirms it, so the import that made it can no longer be
     * undone.
     */
    static Device confirm(Change change, Device device) {
        change.sql.update(
                "UPDATE device_import SET confirmed_serial = ? WHERE ? BETWEEN first_event AND last_event",
                device.id().serial(),
                device.tenure());
        return device;
    }

    /** Newest first. */
    public Page<Entry> list(Page.Request page) {
        return inventory.read(sql -> new Select("device_import").newestFirst(sql, page, ImportHistory::read));
    }

    /**
     * Puts each record back as it was, with the renewals that it had. Undoing it again changes nothing.
     *
     * @param unblock whether the import's blocks may be lifted
     */
    public Entry undo(Caller caller, long id, boolean unblock) {
        return inventory.change(caller, change -> {
            Entry entry = find(change.sql, id);
            if (entry.undone) {
                return entry;
            }
            refuseIfRepeated(change.sql, entry);
            long checked = RecordKind.VOUCHER.lastId(change.sql);
            refuseIfVouchersRestOn(change.sql, entry, entry.lastVoucher);
            long firstEvent = change.lastEvent() + 1;
            // Undoing a large transaction takes long, so nothing is written until a whole pass has found no fault.
            forEachChunk(change.sql, entry, events -> {
                refuseIfChangedSince(change, entry, events);
                if (!unblock) {
                    refuseToLiftBlocks(change.sql, entry, events);
                }
            });
            forEachChunk(change.sql, entry, events -> putBack(change, entry, events));
            change.holdVouchers();
            refuseIfVouchersRestOn(change.sql, entry, checked);
            change.sql.update(
                    "UPDATE device_import SET first_undo_event = ?, last_undo_event = ? WHERE id = ?",
                    firstEvent,
                    change.lastEvent(),
                    id);
            return find(change.sql, id);
        });
    }

    private static void forEachChunk(Sql sql, Entry entry, Consumer<List<DeviceEvent>> action) {
        for (long from = entry.firstEvent; from <= entry.lastEvent; from += CHUNK) {
            action.accept(sql.list(
                    "SELECT * FROM device_event WHERE id BETWEEN ? AND ? ORDER BY id",
                    DeviceEvent::read,
                    from,
                    Math.min(entry.lastEvent, from + CHUNK - 1)));
        }
    }

    /** A voucher has the tenure of its device's record, which is the id of the event that gave it its owner. */
    private static void refuseIfVouchersRestOn(Sql sql, Entry entry, long after) {
        sql.first(
                        "SELECT serial FROM voucher WHERE id > ? AND tenure BETWEEN ? AND ? LIMIT 1",
                        row -> row.text("serial"),
                        after,
                        entry.firstEvent,
                        entry.lastEvent)
                .ifPresent(serial -> {
                    throw refusal(
                            entry,
                            SafeText.quoted(serial) + " has had a voucher for the owner that the import assigned");
                });
    }

    private static void refuseIfRepeated(Sql sql, Entry entry) {
        sql.first(
                        "SELECT confirmed_serial FROM device_import WHERE id = ? AND confirmed_serial IS NOT NULL",
                        row -> row.text("confirmed_serial"),
                        entry.id)
                .ifPresent(serial -> {
                    throw refusal(entry, SafeText.quoted(serial) + " has been transferred or blocked again since");
                });
        long later = sql.number(
                "SELECT MAX(later) FROM repeated_import JOIN device_import ON id = later WHERE earlier = ? AND first_undo_event IS NULL",
                entry.id);
        if (later > 0) {
            throw refusal(
                    entry, "import " + later + " lists some of its devices too, and would have to be undone first");
        }
    }

    private static void refuseToLiftBlocks(Sql sql, Entry entry, List<DeviceEvent> events) {
        Map<DeviceId, Device> present = present(sql, events);
        Map<Long, Device> former = former(sql, events);
        for (DeviceEvent event : events) {
            Device before = former.get(event.id());
            if (requireNonNull(present.get(event.device())).blocked() && (before == null || !before.blocked())) {
                throw OperationDeclinedException.conflict(
                        "undoing import " + entry.id + " would unblock " + event.device()
                                + " and any other device that it blocked. Nothing was changed. If you intend that, add --unblock");
            }
        }
    }

    /** A later import that has been undone itself is no change. */
    private static void refuseIfChangedSince(Change change, Entry entry, List<DeviceEvent> events) {
        Object serials = events.stream().map(event -> event.device().serial()).toArray(String[]::new);
        String later =
                "SELECT serial FROM device_event e WHERE serial = ANY(?) AND id + 0 > ? AND " + NOT_UNDONE + " LIMIT 1";
        change.sql
                .first(later, row -> row.text("serial"), serials, entry.lastEvent)
                .ifPresent(serial -> {
                    throw refusal(entry, SafeText.quoted(serial) + " has been changed since");
                });

        Map<DeviceId, Device> present = present(change.sql, events);
        Map<Long, Device> former = former(change.sql, events);
        for (DeviceEvent event : events) {
            if (!present.containsKey(event.device())) {
                throw refusal(entry, event.device() + " has been renamed or moved since");
            }
            Device before = former.get(event.id());
            // The restored record would match only the default product's devices.
            if (before != null
                    && !before.id().product().equals(event.device().product())
                    && !change.catalog.isOfAnyProduct(before.id())) {
                throw refusal(
                        entry,
                        event.device() + " was listed for any product, and the product default has had a CA since");
            }
        }
        former.values().stream()
                .flatMap(before -> before.owner().stream())
                .distinct()
                .filter(name -> Owner.find(change.sql, name).isEmpty())
                .findFirst()
                .ifPresent(name -> {
                    throw refusal(entry, "the former owner " + name + " has been removed");
                });
    }

    private static void putBack(Change change, Entry entry, List<DeviceEvent> events) {
        Map<DeviceId, Device> present = present(change.sql, events);
        Map<Long, Device> former = former(change.sql, events);
        Optional<String> note = Optional.of("import " + entry.id);
        for (DeviceEvent event : events) {
            Device record = requireNonNull(present.get(event.device()));
            Device before = former.get(event.id());
            if (before == null) {
                change.remove(record, DeviceEvent.Action.IMPORT_UNDONE, note);
            } else {
                change.put(Optional.of(record), before, DeviceEvent.Action.IMPORT_UNDONE, note);
            }
        }
    }

    private static Map<DeviceId, Device> present(Sql sql, List<DeviceEvent> events) {
        return Device.withSerials(
                        sql,
                        events.stream()
                                .map(event -> event.device().serial())
                                .distinct()
                                .toList())
                .stream()
                .collect(toMap(Device::id, Function.identity()));
    }

    private static Map<Long, Device> former(Sql sql, List<DeviceEvent> events) {
        Map<Long, Device> byEvent = new HashMap<>();
        sql.forEach(
                "SELECT * FROM device_before_import WHERE event BETWEEN ? AND ?",
                row -> byEvent.put(row.number("event"), Device.read(row)),
                events.get(0).id(),
                events.get(events.size() - 1).id());
        return byEvent;
    }

    private static OperationDeclinedException refusal(Entry entry, String why) {
        return OperationDeclinedException.conflict("import " + entry.id + " cannot be undone: " + why
                + ". Nothing was changed. Correct its devices with `masa device transfer`, `release` or `remove`");
    }

    private static Entry find(Sql sql, long id) {
        return sql.first("SELECT * FROM device_import WHERE id = ?", ImportHistory::read, id)
                .orElseThrow(() -> OperationDeclinedException.notFound("import", String.valueOf(id)));
    }

    private static Entry read(Row row) {
        return new Entry(
                row.number("id"),
                row.time("happened_at"),
                row.text("actor"),
                row.number("first_event"),
                row.number("last_event"),
                row.number("last_voucher"),
                row.optionalNumber("first_undo_event").isPresent());
    }
}
