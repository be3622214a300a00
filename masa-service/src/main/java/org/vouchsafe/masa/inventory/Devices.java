package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.Stream;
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
 * The use cases on single devices. Each can be repeated without further effect. To an owner, another's device does not
 * exist.
 */
public final class Devices {
    private final Inventory inventory;

    public Devices(Inventory inventory) {
        this.inventory = inventory;
    }

    /** A device with its history, of which an owner sees their own part. */
    public record Details(Device device, Optional<FirstClaim> claim, List<DeviceEvent> history) {}

    /** Which devices to list. */
    public record Filter(Optional<String> prefix, Optional<String> owner, Optional<String> product) {}

    public Page<Device> list(Caller caller, Filter filter, Page.Request page) {
        Optional<String> owner = caller.owner().or(filter::owner);
        return inventory.read(sql -> new Select("device")
                .where("owner = ?", caller.owner())
                .where("owner = ?", filter.owner)
                .where("product = ?", filter.product)
                .startingWith("serial", filter.prefix)
                .alphabetical(sql, owner.isPresent() ? "owner, serial" : "serial", page, Device::read));
    }

    public Details get(Caller caller, DeviceName name) {
        return inventory.read(sql -> {
            InventorySnapshot snapshot = inventory.snapshot(sql, name.serial());
            Device device = listed(caller, name, snapshot)
                    .or(() -> claimed(caller, name, sql, snapshot))
                    .orElseThrow(() -> unknown(name));
            return new Details(
                    device,
                    snapshot.claimOn(device.id()).filter(claim -> device.owner().isEmpty()),
                    DeviceEvent.of(sql, device.id()).stream()
                            .filter(event -> caller.sees(event.owner()))
                            .toList());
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
                return device;
            }
            requireStillOwnedBy(from, device);
            change.dropClaimsOn(device.id());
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
            boolean claimed = FirstClaim.on(change.sql, name.serial()).stream()
                    .anyMatch(claim -> claim.device().overlaps(device.id()));
            change.dropClaimsOn(device.id());
            return claimed || device.owner().isPresent()
                    ? change.put(Optional.of(device), device.withOwner(Optional.empty()), Action.RELEASED, note)
                    : device;
        });
    }

    /** A stolen device can be blocked even if it was never listed. */
    public Device block(Caller caller, DeviceName name, boolean blocked, Optional<String> note) {
        return alter(
                caller,
                name,
                blocked,
                (change, device) -> device.blocked() == blocked
                        ? device
                        : change.put(
                                Optional.of(device),
                                device.withBlocked(blocked),
                                blocked ? Action.BLOCKED : Action.UNBLOCKED,
                                note));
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
            InventorySnapshot snapshot = inventory.snapshot(change.sql, name.serial());
            Device device = listed(caller, name, snapshot)
                    .or(() -> claimed(caller, name, change.sql, snapshot))
                    .or(() -> Optional.of(name)
                            .filter(any -> evenIfUnknown)
                            .map(it -> entryFor(it.asNew(snapshot.catalog()), snapshot)))
                    .orElseThrow(() -> unknown(name));
            return alteration.apply(change, device);
        });
    }

    private static void requireStillOwnedBy(Optional<String> from, Device device) {
        if (from.isPresent() && !from.equals(device.owner())) {
            throw OperationDeclinedException.conflict(
                    "the device belongs to " + device.owner().orElse("nobody") + ", not to " + from.get());
        }
    }

    private static Optional<Device> listed(Caller caller, DeviceName name, InventorySnapshot snapshot) {
        return one(snapshot.devices().stream()
                .filter(each -> caller.sees(each.owner()) && name.fits(each, snapshot.catalog())));
    }

    /** A device that is not listed, but has had a voucher. */
    private static Optional<Device> claimed(Caller caller, DeviceName name, Sql sql, InventorySnapshot snapshot) {
        return one(sql
                .list(
                        "SELECT DISTINCT serial, product, issuer, idevid_issuer FROM voucher WHERE serial_key = ? AND serial = ?",
                        row -> Device.fresh(DeviceId.read(row), row.optionalBytes("idevid_issuer")),
                        VoucherLog.keyOf(name.serial()),
                        name.serial())
                .stream()
                .filter(each -> caller.sees(Optional.empty())
                        && name.fits(each, snapshot.catalog())
                        && snapshot.entryFor(each.id()).isEmpty()));
    }

    private static Device entryFor(DeviceId id, InventorySnapshot snapshot) {
        return Device.fresh(
                id, Optional.of(id).filter(DeviceId::hasIssuer).flatMap(snapshot.catalog()::idevidIssuerOf));
    }

    private static Optional<Device> one(Stream<Device> candidates) {
        List<Device> all = candidates.toList();
        if (all.stream().map(Device::id).distinct().count() > 1) {
            throw OperationDeclinedException.conflict(
                    "several devices have this serial number: say which, by product or idevid-issuer");
        }
        return all.stream().findFirst();
    }

    private static OperationDeclinedException unknown(DeviceName name) {
        return OperationDeclinedException.notFound("device", name.serial());
    }
}
