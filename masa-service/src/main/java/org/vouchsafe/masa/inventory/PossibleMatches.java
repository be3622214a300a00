package org.vouchsafe.masa.inventory;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceEvent;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.store.Sql;

/**
 * The two ways to resolve whether a sold or blocked record refers to a device: join them, or mark them as different.
 */
public final class PossibleMatches {
    private final Inventory inventory;

    public PossibleMatches(Inventory inventory) {
        this.inventory = inventory;
    }

    /**
     * A record, and the device that it could refer to, as an incident lists them.
     *
     * @param issuerKeyId that of the device's CA, which need not be a trusted one itself
     */
    public record Pair(
            DeviceName record,
            String serial,
            Optional<String> product,
            Optional<Bytes> issuerKeyId,
            Optional<String> note) {}

    private record Found(Device record, DeviceId device, Optional<Device> own, List<Device> twins) {}

    /** Gives the device the record's owner and block. Returns the one record that remains. */
    public Device join(Caller caller, Pair pair) {
        return inventory.change(caller, change -> {
            Found found = find(change, pair);
            Device record = found.record;
            Optional<String> owner = record.owner().or(() -> found.own.flatMap(Device::owner));
            if (found.own
                    .flatMap(Device::owner)
                    .filter(other -> !owner.equals(Optional.of(other)))
                    .isPresent()) {
                throw OperationDeclinedException.conflict(
                        "the record and the device have different owners. First transfer or release the one that is wrong");
            }
            Device kept = record.idevid().isEmpty()
                    ? found.own.orElseGet(() -> Device.unlisted(found.device, change.catalog))
                    : forEveryCa(found);
            change.remove(record, DeviceEvent.Action.JOINED, noted("joined with " + kept.id(), pair));
            forget(change.sql, record.id());
            change.dropClaimsOn(DeviceIdentity.of(kept, change.catalog));
            Device joined = kept.withOwner(owner)
                    .withHardware(record.hardware().updatedBy(kept.hardware()))
                    .withBlocked(record.blocked()
                            || found.own.filter(Device::blocked).isPresent());
            return change.put(found.own, joined, DeviceEvent.Action.JOINED, noted("joined with " + record.id(), pair));
        });
    }

    /** Creates a record for the device if it has none, and notes that the other record no longer puts it on hold. */
    public Device distinguish(Caller caller, Pair pair) {
        return inventory.change(caller, change -> {
            Found found = find(change, pair);
            Device own = found.own.orElseGet(() -> Device.unlisted(found.device, change.catalog));
            DeviceId other = found.record.id();
            Bytes issuer =
                    found.device.hasIssuer() ? found.device.issuer() : own.id().issuer();
            int added = change.sql.update(
                    "INSERT INTO distinct_device VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                    own.id().serial(),
                    own.id().product(),
                    issuer,
                    other.serial(),
                    other.product(),
                    other.issuer());
            if (added == 0 && found.own.isPresent()) {
                return own;
            }
            return change.put(
                    found.own, own, DeviceEvent.Action.DISTINGUISHED, noted("is not " + found.record.id(), pair));
        });
    }

    /** A later record of this name is not the one that was told apart. */
    static void forget(Sql sql, DeviceId record) {
        sql.update(
                "DELETE FROM distinct_device WHERE (serial = ? AND product = ?) OR (other_serial = ? AND other_product = ?)",
                record.serial(),
                record.product(),
                record.serial(),
                record.product());
    }

    private Found find(Change change, Pair pair) {
        InventorySnapshot snapshot = inventory.snapshot(change.sql, List.of(pair.serial, pair.record.serial()));
        Device record = Devices.one(snapshot.named(pair.record))
                .orElseThrow(() -> OperationDeclinedException.notFound("device", pair.record.serial()));
        String product = new DeviceName(pair.serial, pair.product, Optional.empty())
                .asNew(change.catalog)
                .product();
        DeviceIdentity device = DeviceIdentity.named(
                new DeviceId(pair.serial, product, pair.issuerKeyId.orElse(DeviceId.ANY_ISSUER)), change.catalog);
        boolean sameName = record.id().serial().equals(pair.serial)
                && record.id().product().equals(product);
        if (record.id().equals(device.id()) || (sameName && device.isExactly(record))) {
            throw OperationDeclinedException.conflict(
                    "the record " + record.id() + " is already that device's own record."
                            + (record.id().hasIssuer()
                                    ? " To refer to a device under another CA, give its device-issuer"
                                    : " To tie it to one CA, import that IDevID with its owner"));
        }
        List<Device> others =
                snapshot.devices().stream().filter(each -> !each.equals(record)).toList();
        Optional<Device> own =
                Devices.one(others.stream().filter(device::isExactly).toList());
        if (!device.couldMean(record)
                && own.flatMap(change.catalog::pathOnFile)
                        .filter(VerifiedPath::isAnchored)
                        .filter(path ->
                                DeviceIdentity.certified(path, change.catalog).couldMean(record))
                        .isEmpty()) {
            throw OperationDeclinedException.conflict(
                    "the record " + record.id() + " cannot refer to " + SafeText.quoted(pair.serial)
                            + ". Check both serial numbers. If they come from two fields of the same IDevID, import that IDevID first");
        }
        List<Device> twins = others.stream()
                .filter(each -> each.id().serial().equals(pair.serial)
                        && each.id().product().equals(product)
                        && !own.equals(Optional.of(each)))
                .toList();
        return new Found(record, device.id(), own, twins);
    }

    /** For one unit with IDevIDs from two CAs of a product. */
    private static Device forEveryCa(Found found) {
        Device record = found.record;
        if (!record.id().serial().equals(found.device.serial())
                || !record.id().product().equals(found.device.product())
                || !found.twins.isEmpty()) {
            throw OperationDeclinedException.conflict(
                    "the record " + record.id()
                            + " has an IDevID of its own, and one record cannot cover both. Import the other IDevID with the same owner, and block it if necessary");
        }
        return new Device(
                new DeviceId(record.id().serial(), record.id().product(), DeviceId.ANY_ISSUER),
                record.idevidIssuer(),
                record.owner(),
                record.blocked(),
                record.tenure(),
                record.idevid(),
                record.hardware());
    }

    private static Optional<String> noted(String what, Pair pair) {
        return Optional.of(what + pair.note.map(note -> ": " + note).orElse(""));
    }
}
