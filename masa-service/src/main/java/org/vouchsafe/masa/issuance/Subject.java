package org.vouchsafe.masa.issuance;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.IdevidIssuer;

/**
 * The device that a request is about, and its standing (RFC 8366bis section 6.2).
 *
 * @param idevidIssuer the value for a voucher's leaf, where it is known
 * @param idevid its path, if the pledge has signed
 */
record Subject(
        DeviceId id,
        Optional<Bytes> idevidIssuer,
        Optional<VerifiedPath> idevid,
        Product product,
        InventorySnapshot snapshot) {
    /** A device that has shown its IDevID needs no entry in the inventory. */
    static Subject proven(VerifiedPath idevid, InventorySnapshot snapshot) {
        Catalog catalog = snapshot.catalog();
        DeviceId id = catalog.identify(snapshot.serial(), idevid);
        // A sheet that named a root, when a CA below it issued the IDevID, must not leave the device without its owner.
        boolean misfiled = snapshot.entryFor(id).isEmpty()
                && snapshot.devices().stream()
                        .filter(entry ->
                                entry.idevid().isEmpty() && (entry.owner().isPresent() || entry.blocked()))
                        .anyMatch(entry -> idevid.certificates().stream()
                                .skip(2)
                                .anyMatch(
                                        ca -> ca.key().keyId().equals(entry.id().issuer())));
        if (misfiled) {
            throw new VerificationException(
                    "this serial number is listed under a CA above the IDevID's issuer. Import the IDevID, with its owner");
        }
        return new Subject(
                id,
                Optional.of(IdevidIssuer.of(idevid.leaf()).value()),
                Optional.of(idevid),
                catalog.productOf(idevid),
                snapshot);
    }

    /**
     * A device that someone names, among the entries that they may know of.
     *
     * @param issuer the idevid-issuer that they gave
     */
    static Subject named(InventorySnapshot snapshot, Optional<Bytes> issuer, Predicate<Device> visible) {
        Optional<DeviceId> configured =
                issuer.flatMap(value -> snapshot.catalog().identify(snapshot.serial(), value));
        List<Device> entries = configured
                .map(id -> snapshot.entryFor(id).stream())
                .orElseGet(() ->
                        snapshot.devices().stream().filter(each -> issuer.isEmpty() || isNamed(each, issuer.get())))
                .filter(visible)
                .toList();
        if (entries.size() > 1) {
            throw new VerificationException("several devices have this serial number: say which, with idevid-issuer");
        }
        Device entry = entries.stream().findFirst().orElseThrow(() -> unknown(snapshot));
        DeviceId id = configured.orElse(entry.id());
        Optional<Bytes> onFile = entry.idevidIssuer().filter(value -> issuer.isEmpty() || isNamed(entry, issuer.get()));
        return of(id, onFile.or(() -> snapshot.catalog().idevidIssuerOf(id)), snapshot);
    }

    /** A device that is neither proven nor listed, which only a product that allows {@code logged} vouchers knows. */
    static Optional<Subject> unlisted(InventorySnapshot snapshot, Optional<Bytes> issuer) {
        Catalog catalog = snapshot.catalog();
        return issuer.or(() -> catalog.idevidCas().stream()
                        .filter(only -> !catalog.hasSeveralCas())
                        .findFirst()
                        .map(ca -> IdevidIssuer.issuedBy(ca).value()))
                .flatMap(value -> catalog.identify(snapshot.serial(), value))
                // A voucher made on a stranger's word could also be shown to a listed device with the same number.
                .filter(id -> snapshot.devices().isEmpty())
                .map(id -> of(id, catalog.idevidIssuerOf(id), snapshot))
                .filter(subject -> subject.product.allowLogged());
    }

    static VoucherRefusedException unknown(InventorySnapshot snapshot) {
        return new VoucherRefusedException(
                VoucherRefusedException.Kind.UNKNOWN_DEVICE,
                Check.DEVICE,
                "no device with the serial number " + SafeText.quoted(snapshot.serial()) + " is known");
    }

    Optional<Device> entry() {
        return snapshot.entryFor(id);
    }

    Optional<Owner> owner() {
        return entry().flatMap(snapshot::ownerOf);
    }

    List<Cert> ownerAnchors() {
        return owner().map(Owner::anchors).orElse(List.of());
    }

    /** The path of the IDevID that signed, or else of the one on file, as far as that still leads to a CA of ours. */
    Optional<VerifiedPath> knownIdevid() {
        return idevid.or(() -> entry().map(Device::idevid)
                .filter(chain -> !chain.isEmpty())
                .map(chain -> PathBuilder.ignoringTime(product.idevidCas()).asFarAsCarried(chain.get(0), chain)));
    }

    void requireNotBlocked() {
        Findings.demand(entry().filter(Device::blocked).isEmpty(), () -> "the manufacturer has blocked this device");
    }

    long tenure() {
        return entry().map(Device::tenure).orElse(0L);
    }

    private static Subject of(DeviceId id, Optional<Bytes> idevidIssuer, InventorySnapshot snapshot) {
        return new Subject(
                id,
                idevidIssuer,
                Optional.empty(),
                snapshot.catalog().named(id.product()).orElseThrow(() -> unknown(snapshot)),
                snapshot);
    }

    private static boolean isNamed(Device device, Bytes issuer) {
        return device.idevidIssuer()
                .filter(value -> new IdevidIssuer(value).isNamedBy(issuer))
                .isPresent();
    }
}
