package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/**
 * One atomic change of the inventory. Changes run one at a time. Each raises the ledger's revision as its last step, so
 * a voucher that was decided on older data is decided again before it is recorded.
 */
final class Change {
    private static final int BATCH = 1000;
    private static final String WHERE = " WHERE serial = ? AND product = ? AND issuer = ?";

    final Sql sql;

    /** The products as they were before this change. */
    final Catalog catalog;

    private final String actor;
    private final Instant now;
    private final List<DeviceEvent> events = new ArrayList<>();
    private final List<List<Object>> removed = new ArrayList<>();
    private final List<List<Object>> added = new ArrayList<>();
    private final List<DeviceId> unindexed = new ArrayList<>();
    private final Set<String> products = new HashSet<>();
    private final List<DeviceIdentity> unclaimed = new ArrayList<>();
    private final List<List<Object>> replaced = new ArrayList<>();
    private final Optional<GroupMembers> groups;
    private long lastEvent;
    private boolean productsChanged;
    private boolean undoable;

    private Change(Sql sql, Catalog catalog, String actor, Instant now) {
        this.sql = sql;
        this.catalog = catalog;
        this.actor = actor;
        this.now = now;
        lastEvent = DeviceEvent.lastId(sql);
        // Where no device is in a group, a large import is spared a statement for each.
        groups = Optional.of(new GroupMembers(sql)).filter(members -> !members.isEmpty());
    }

    static <T> T make(
            Database database,
            Caller caller,
            InstantSource clock,
            Function<Sql, Catalog> catalog,
            Function<Change, T> work) {
        return database.bulkWrite(sql -> {
            takeTurn(sql);
            sql.preferIndexes();
            Change change = new Change(sql, catalog.apply(sql), caller.name(), clock.instant());
            T result = work.apply(change);
            // Revoking a token does not take the inventory lock, so it may have happened while this change waited or
            // ran.
            caller.requireInForce(sql, clock.instant());
            change.finish();
            return result;
        });
    }

    static void takeTurn(Sql sql) {
        sql.list("SELECT held FROM inventory_lock FOR UPDATE", row -> row.flag("held"));
    }

    Instant now() {
        return now;
    }

    /** Writes a device's new state, and the line of its history. A new owner, a release or a block ends all renewals. */
    Device put(Optional<Device> before, Device wanted, DeviceEvent.Action action, Optional<String> note) {
        boolean newTenure = action == DeviceEvent.Action.RENEWAL_STOPPED
                || action == DeviceEvent.Action.BLOCKED
                || action == DeviceEvent.Action.RELEASED
                || !before.flatMap(Device::owner).equals(wanted.owner());
        events.add(
                new DeviceEvent(++lastEvent, now, wanted.id(), action, wanted.owner(), actor, note, Bytes.random(16)));
        Device after = newTenure && action != DeviceEvent.Action.IMPORT_UNDONE ? wanted.withTenure(lastEvent) : wanted;
        if (undoable && before.isPresent()) {
            replaced.add(Stream.<Object>concat(Stream.of(lastEvent), before.get().values().stream())
                    .toList());
        }
        before.map(Device::id).ifPresent(id -> removed.add(List.of(id.serial(), id.product(), id.issuer())));
        before.ifPresent(record -> groups.ifPresent(members -> members.follow(record, Optional.of(after))));
        added.add(after.values());
        products.add(after.id().product());
        unindexed.add(after.id());
        if (added.size() >= BATCH) {
            flush();
        }
        if (unindexed.size() >= SerialIndex.BATCH) {
            index();
        }
        return after;
    }

    /** Takes a record out, and leaves a line in its history. */
    void remove(Device record, DeviceEvent.Action action, Optional<String> note) {
        DeviceId id = record.id();
        groups.ifPresent(members -> members.follow(record, Optional.empty()));
        events.add(new DeviceEvent(++lastEvent, now, id, action, record.owner(), actor, note, Bytes.random(16)));
        removed.add(List.of(id.serial(), id.product(), id.issuer()));
        if (removed.size() >= BATCH) {
            flush();
        }
    }

    /** Records a change of an owner or a product in the log. */
    void log(AdminEvent.Action action, String subject, String detail) {
        AdminEvent.append(sql, now, actor, action, subject, detail);
    }

    void dropClaimsOn(DeviceIdentity device) {
        unclaimed.add(device);
    }

    /** From now on, keeps what each record was before. */
    void makeUndoable() {
        undoable = true;
    }

    long lastEvent() {
        return lastEvent;
    }

    String actor() {
        return actor;
    }

    /** No voucher is recorded from now until this change ends. */
    void holdVouchers() {
        VoucherLog.lockLedger(sql);
    }

    void productsChanged() {
        productsChanged = true;
    }

    private void flush() {
        sql.batch("DELETE FROM device" + WHERE, removed);
        sql.batch(Sql.insert("device", Device.COLUMNS), added);
        DeviceEvent.append(sql, events);
        sql.batch(Sql.insert("device_before_import", "event, " + Device.COLUMNS), replaced);
        replaced.clear();

        removed.clear();
        added.clear();
        events.clear();
    }

    private void index() {
        SerialIndex.add(sql, unindexed, catalog);
        unindexed.clear();
    }

    private void finish() {
        flush();
        index();
        products.forEach(name -> sql.update("INSERT INTO product_in_use VALUES (?) ON CONFLICT DO NOTHING", name));
        sql.update(
                "UPDATE ledger SET revision = revision + 1, products_revision = products_revision + ?",
                productsChanged ? 1 : 0);
        // First claims are recorded under the ledger's lock, so they are deleted under it too.
        for (DeviceIdentity device : unclaimed) {
            FirstClaim.on(sql, device).stream()
                    .map(FirstClaim::device)
                    .forEach(id ->
                            sql.update("DELETE FROM first_claim" + WHERE, id.serial(), id.product(), id.issuer()));
        }
    }
}
