package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceIdentity;
import org.vouchsafe.masa.inventory.DeviceMatch;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.Product;

/**
 * The device that a request is about, and its state in the inventory (RFC 8366bis section 6.2).
 *
 * @param serial as in the request, and as it will be in the voucher: the full serial number, or its label
 */
record Subject(String serial, DeviceIdentity identity, Product product, DeviceMatch match, InventorySnapshot snapshot) {
    /**
     * A device that has shown its IDevID needs no record in the inventory.
     *
     * @param first the snapshot for the request's serial number, under whose catalog the IDevID was verified
     */
    static Subject proven(String serial, VerifiedPath idevid, InventorySnapshot first, Records records) {
        DeviceIdentity identity = DeviceIdentity.certified(idevid, first.catalog());
        InventorySnapshot snapshot = first;
        if (!first.serials().containsAll(identity.possibleNames())) {
            snapshot = records.snapshot(identity.possibleNames());
            if (!snapshot.hasProductsOf(first)) {
                throw new UnavailableException("the products have just changed; try again");
            }
        }
        return new Subject(serial, identity, first.catalog().productOf(idevid), identity.match(snapshot), snapshot);
    }

    /** Finds a device by name, among the records that the caller may see. */
    static Subject listed(DeviceName name, InventorySnapshot snapshot, Predicate<Device> visible) {
        List<Device> records = DeviceIdentity.recordsNamed(
                name, snapshot.devices().stream().filter(visible).toList(), snapshot.catalog());
        if (records.isEmpty()) {
            throw unknown(name.serial());
        }
        demand(
                records.size() == 1,
                () -> "several devices have this serial number: specify which one with idevid-issuer");
        Device record = records.get(0);
        DeviceId id = new DeviceId(
                record.id().serial(),
                name.product().orElse(record.id().product()),
                record.id().issuer());
        requireOneDevice(name.serial(), record, snapshot);
        return of(
                name.serial(),
                namedCa(name, snapshot).orElseGet(() -> inItsProduct(id, snapshot.catalog())),
                Optional.of(record),
                snapshot);
    }

    /** A serial number that was listed without a product does not say which root its device trusts. */
    private static DeviceId inItsProduct(DeviceId id, Catalog catalog) {
        if (!catalog.isOfAnyProduct(id)
                || catalog.products().stream().allMatch(each -> each.ownKey().isEmpty())) {
            return id;
        }
        List<String> candidates = catalog.products().stream()
                .filter(each -> !each.idevidCas().isEmpty())
                .map(Product::name)
                .toList();
        demand(
                candidates.size() <= 1,
                () ->
                        "this serial number is listed with no product, and the products have different roots: specify the device's CA with idevid-issuer");
        return candidates.isEmpty() ? id : new DeviceId(id.serial(), candidates.get(0), id.issuer());
    }

    /** A voucher for a label would be accepted by every device with that label. */
    private static void requireOneDevice(String serial, Device record, InventorySnapshot snapshot) {
        DeviceIdentity asked = DeviceIdentity.named(
                new DeviceId(serial, record.id().product(), record.id().issuer()), snapshot.catalog());
        long wholes = snapshot.devices().stream()
                .map(Device::id)
                .filter(id -> id.serial().length() > serial.length() && asked.isExactly(id))
                .count();
        demand(wholes <= 1, () -> "several devices have this label: give the full serial number");
    }

    /**
     * A device that has shown no IDevID and is not in the inventory. Only a product that allows {@code logged} vouchers
     * accepts it.
     */
    static Subject unlisted(DeviceName name, InventorySnapshot snapshot) {
        Catalog catalog = snapshot.catalog();
        Optional<DeviceId> id = namedCa(name, snapshot);
        if (name.idevidIssuer().isEmpty()
                && !catalog.hasSeveralCas()
                && !catalog.idevidCas().isEmpty()) {
            Product only = catalog.products().stream()
                    .filter(each -> !each.idevidCas().isEmpty())
                    .findFirst()
                    .orElseThrow();
            id = Optional.of(new DeviceId(name.serial(), only.name(), DeviceId.ANY_ISSUER));
        }
        if (id.isEmpty() || !catalog.named(id.get().product()).orElseThrow().allowLogged()) {
            throw unknown(name.serial());
        }
        return of(name.serial(), id.get(), Optional.empty(), snapshot);
    }

    DeviceId id() {
        return identity.id();
    }

    Optional<Owner> owner() {
        return match.owner().map(snapshot::owner);
    }

    /**
     * The trust anchors of the only owner who may get a voucher: the device's owner, or the owner of a record that
     * could refer to it.
     */
    List<Cert> claimantsAnchors() {
        Optional<String> claimant = match.soleClaimant();
        return claimant.isPresent() ? snapshot.owner(claimant.get()).anchors() : List.of();
    }

    /** The path of the IDevID that signed, or else of the one on file. */
    Optional<VerifiedPath> knownIdevid() {
        if (identity.idevid().isPresent() || match.own().isEmpty()) {
            return identity.idevid();
        }
        return snapshot.catalog().pathOnFile(match.own().get());
    }

    void requireNotBlocked() {
        demand(match.own().filter(Device::blocked).isEmpty(), () -> "Device " + SafeText.of(serial) + " is blocked");
    }

    /**
     * If another record could refer to the device, only that record's owner gets a voucher. If that record is blocked,
     * nobody does.
     */
    void requireNotWithheldFrom(Optional<String> requester) {
        Optional<Device> record = match.withholdingFrom(requester);
        if (record.isPresent()) {
            throw VoucherRefusedException.withheld(new PossibleMatch(id(), record.get()));
        }
        demand(
                match.complete() || match.owner().isPresent(),
                () ->
                        "too many serial numbers in the inventory could refer to this device, so a voucher is issued only to a recorded owner");
    }

    long tenure() {
        return match.own().map(Device::tenure).orElse(0L);
    }

    private static Optional<DeviceId> namedCa(DeviceName name, InventorySnapshot snapshot) {
        if (name.idevidIssuer().isEmpty()) {
            return Optional.empty();
        }
        return snapshot.catalog().identify(name.serial(), name.idevidIssuer().get());
    }

    private static Subject of(String serial, DeviceId named, Optional<Device> record, InventorySnapshot snapshot) {
        String whole = record.isPresent() && record.get().id().serial().length() > serial.length()
                ? record.get().id().serial()
                : serial;
        DeviceIdentity identity =
                DeviceIdentity.named(new DeviceId(whole, named.product(), named.issuer()), snapshot.catalog());
        Product product = snapshot.catalog().named(named.product()).orElseThrow(() -> unknown(serial));
        return new Subject(serial, identity, product, identity.match(snapshot, record), snapshot);
    }

    private static VoucherRefusedException unknown(String serial) {
        return new VoucherRefusedException(
                VoucherRefusedException.Kind.UNKNOWN_DEVICE,
                Check.DEVICE,
                "no device with the serial number " + SafeText.quoted(serial) + " is known");
    }
}
