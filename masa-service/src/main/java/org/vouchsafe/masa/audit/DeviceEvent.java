package org.vouchsafe.masa.audit;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * One line of a device's history.
 *
 * @param owner the device's, after the event
 * @param actor the name of the token that did it
 * @param salt keeps the event's hash in the public log from being guessed
 */
public record DeviceEvent(
        long id,
        Instant time,
        DeviceId device,
        Action action,
        Optional<String> owner,
        String actor,
        Optional<String> note,
        Bytes salt) {
    private static final String INSERT =
            Sql.insert("device_event", "id, happened_at, serial, product, issuer, action, owner, actor, note, salt");

    public enum Action {
        IMPORTED,
        TRANSFERRED,
        RELEASED,
        BLOCKED,
        UNBLOCKED,
        RENEWAL_STOPPED,
        JOINED,
        DISTINGUISHED,
        REMOVED,
        IMPORT_UNDONE
    }

    /** The id of the newest event. Whoever adds the next ones holds the inventory's lock, so ids leave no gap. */
    public static long lastId(Sql sql) {
        return RecordKind.EVENT.lastId(sql);
    }

    public static void append(Sql sql, List<DeviceEvent> events) {
        sql.batch(INSERT, events.stream().map(DeviceEvent::values).toList());
    }

    /**
     * Goes through those with any of these serial numbers, oldest first. They are streamed, because an owner can create
     * any number of them.
     */
    public static void forEachOf(Sql sql, List<String> serials, Consumer<DeviceEvent> action) {
        Object all = serials.toArray(String[]::new);
        sql.forEach(
                "SELECT * FROM device_event WHERE serial = ANY(?) ORDER BY id", row -> action.accept(read(row)), all);
    }

    public static DeviceEvent read(Row row) {
        return new DeviceEvent(
                row.number("id"),
                row.time("happened_at"),
                DeviceId.read(row),
                row.constant("action", Action.class),
                row.optionalText("owner"),
                row.text("actor"),
                row.optionalText("note"),
                row.bytes("salt"));
    }

    List<Object> values() {
        return List.of(id, time, device.serial(), device.product(), device.issuer(), action, owner, actor, note, salt);
    }
}
