package org.vouchsafe.masa.inventory;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.DeviceEvent.Action;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * The use cases on single devices. Each can be repeated without further effect. An owner cannot see other owners'
 * devices.
 */
public final class Devices {
    private static final int HISTORY_SHOWN = 1000;

    private final Inventory inventory;

    public Devices(Inventory inventory) {
        this.inventory = inventory;
    }

    /**
     * A device with the latest of its history, of which an owner sees their own part.
     *
     * @param earlierEvents how many were left out
     */
    public record Details(Device device, Optional<FirstClaim> claim, List<HistoryEntry> history, long earlierEvents) {}

    /** For staff: all that has happened to the records with a serial number, removed ones too. Oldest first. */
    public Page<HistoryEntry> history(String serial, Page.Request page) {
        return inventory.read(sql -> {
            Catalog catalog = inventory.catalog(sql);
            return new Select("device_event")
                    .where("serial = ?", Optional.of(serial))
                    .oldestFirst(sql, page, DeviceEvent::read)
                    .map(event -> HistoryEntry.of(sql, event, catalog));
        });
    }

    public Details get(Caller caller, DeviceName name) {
        return inventory.read(sql -> {
            InventorySnapshot snapshot = inventory.snapshot(sql, List.of(name.serial()));
            Device device = find(caller, name, sql, snapshot).orElseThrow(() -> unknown(caller, name, snapshot));
            DeviceIdentity identity = DeviceIdentity.named(device.id(), snapshot.catalog());
            Deque<DeviceEvent> latest = new ArrayDeque<>();
            AtomicLong earlier = new AtomicLong();
            DeviceEvent.forEachOf(sql, identity.names(), event -> {
                if (identity.isExactly(event.device()) && caller.sees(event.owner())) {
                    latest.add(event);
                }
                if (latest.size() > HISTORY_SHOWN) {
                    latest.remove();
                    earlier.incrementAndGet();
                }
            });
            return new Details(
                    device,
                    snapshot.claimOn(identity).filter(claim -> device.owner().isEmpty()),
                    latest.stream()
                            .map(event -> HistoryEntry.of(sql, event, snapshot.catalog()))
                            .toList(),
                    earlier.get());
        });
    }

    /**
     * Records a sale or a resale.
     *
     * @param from if given, the owner that it must still have, so that a late repeat cannot undo a later sale
     */
    public Device transfer(Caller caller, DeviceName name, String to, Optional<String> from, Optional<String> note) {
        return alter(caller, name, false, (change, device) -> {
            Owners.require(change.sql, to);
            if (device.owner().equals(Optional.of(to))) {
                return ImportHistory.confirm(change, device);
            }
            requireStillOwnedBy(from, device);
            change.dropClaimsOn(DeviceIdentity.of(device, change.catalog));
            return change.put(Optional.of(device), device.withOwner(Optional.of(to)), Action.TRANSFERRED, note);
        });
    }

    /**
     * Leaves it without an owner and without a first claim.
     *
     * @param from as for a {@link #transfer}
     */
    public Device release(Caller caller, DeviceName name, Optional<String> from, Optional<String> note) {
        return alter(caller, name, false, (change, device) -> {
            if (from.isPresent() && device.owner().isEmpty()) {
                return device;
            }
            requireStillOwnedBy(from, device);
            DeviceIdentity identity = DeviceIdentity.of(device, change.catalog);
            boolean claimed = FirstClaim.lastDeployment(change.sql, identity).isPresent()
                    || !FirstClaim.on(change.sql, identity).isEmpty();
            change.dropClaimsOn(identity);
            return claimed || device.owner().isPresent()
                    ? change.put(Optional.of(device), device.withOwner(Optional.empty()), Action.RELEASED, note)
                    : device;
        });
    }

    /** A stolen device can be blocked even if it was never listed. */
    public Device block(Caller caller, DeviceName name, boolean blocked, Optional<String> note) {
        return alter(caller, name, blocked, (change, device) -> {
            if (device.blocked() == blocked) {
                return blocked ? ImportHistory.confirm(change, device) : device;
            }
            return change.put(
                    Optional.of(device),
                    device.withBlocked(blocked),
                    blocked ? Action.BLOCKED : Action.UNBLOCKED,
                    note);
        });
    }

    /**
     * Removes a record that was added by mistake. A record that has had a voucher stays, because the log refers to it.
     */
    public Device remove(Caller caller, DeviceName name, Optional<String> note) {
        return alter(caller, name, false, (change, device) -> {
            if (device.blocked()) {
                throw OperationDeclinedException.conflict(
                        "the device is blocked, and removing its record would remove the block. If you intend that, unblock it first");
            }
            change.holdVouchers();
            if (hasHadVoucher(change, device)) {
                throw OperationDeclinedException.conflict(
                        "the device has had a voucher, so its record cannot be removed. Transfer, release or block it instead");
            }
            change.remove(device, Action.REMOVED, note);
            PossibleMatches.forget(change.sql, device.id());
            return device;
        });
    }

    /** None of the vouchers issued so far will be renewed. */
    public Device stopRenewal(Caller caller, DeviceName name, Optional<String> note) {
        return alter(
                caller,
                name,
                false,
                (change, device) -> change.put(Optional.of(device), device, Action.RENEWAL_STOPPED, note));
    }

    private Device alter(
            Caller caller, DeviceName name, boolean evenIfUnknown, BiFunction<Change, Device, Device> alteration) {
        return inventory.change(caller, change -> {
            InventorySnapshot snapshot = inventory.snapshot(change.sql, List.of(name.serial()));
            Optional<Device> known = find(caller, name, change.sql, snapshot);
            if (known.isEmpty() && !evenIfUnknown) {
                throw unknown(caller, name, snapshot);
            }
            return alteration.apply(
                    change, known.orElseGet(() -> Device.unlisted(name.asNew(change.catalog), change.catalog)));
        });
    }

    /** The vouchers of a record under a label may have the whole serial number. */
    private static boolean hasHadVoucher(Change change, Device device) {
        DeviceIdentity identity = DeviceIdentity.of(device, change.catalog);
        for (String serial : identity.spellings(change.sql)) {
            if (change
                    .sql
                    .list(
                            "SELECT DISTINCT serial, product, issuer FROM voucher WHERE serial_key = ? AND serial = ?",
                            DeviceId::read,
                            VoucherLog.keyOf(serial),
                            serial)
                    .stream()
                    .anyMatch(identity::isExactly)) {
                return true;
            }
        }
        return false;
    }

    private static void requireStillOwnedBy(Optional<String> from, Device device) {
        if (from.isPresent() && !from.equals(device.owner())) {
            throw OperationDeclinedException.conflict(
                    "the device belongs to " + device.owner().orElse("nobody") + ", not to " + from.get());
        }
    }

    /** A listed device; or else one that is not listed, but has had a voucher. */
    private static Optional<Device> find(Caller caller, DeviceName name, Sql sql, InventorySnapshot snapshot) {
        List<Device> visible = snapshot.devices().stream()
                .filter(each -> caller.sees(each.owner()))
                .toList();
        Optional<Device> listed = one(DeviceIdentity.recordsNamed(name, visible, snapshot.catalog()));
        if (listed.isPresent() || !caller.sees(Optional.empty())) {
            return listed;
        }
        List<Device> served = new ArrayList<>();
        for (String serial : snapshot.spellings()) {
            served.addAll(sql.list(
                    "SELECT DISTINCT serial, product, issuer, idevid_issuer FROM voucher WHERE serial_key = ? AND serial = ?",
                    row -> Device.fresh(
                            snapshot.catalog().inPresentProduct(DeviceId.read(row)),
                            row.optionalBytes("idevid_issuer")),
                    VoucherLog.keyOf(serial),
                    serial));
        }
        return one(DeviceIdentity.recordsNamed(name, served, snapshot.catalog()).stream()
                .filter(each -> DeviceIdentity.of(each, snapshot.catalog())
                        .match(snapshot)
                        .own()
                        .isEmpty())
                .toList());
    }

    static Optional<Device> one(List<Device> all) {
        if (all.stream().map(Device::id).distinct().count() > 1) {
            throw OperationDeclinedException.conflict(
                    "several devices have this serial number: specify which one with product or idevid-issuer");
        }
        return all.stream().findFirst();
    }

    private static OperationDeclinedException unknown(Caller caller, DeviceName name, InventorySnapshot snapshot) {
        OperationDeclinedException unknown = OperationDeclinedException.notFound("device", name.serial());
        return snapshot.devices().stream()
                .filter(each -> caller.sees(each.owner())
                        && SerialNumbers.couldBeSame(each.id().serial(), name.serial()))
                .findFirst()
                .map(near -> unknown.withHint("Did you mean " + near.id() + "?"))
                .orElse(unknown);
    }
}
