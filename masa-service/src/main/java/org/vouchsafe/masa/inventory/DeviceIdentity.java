package org.vouchsafe.masa.inventory;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.IdevidIssuer;

/**
 * Identifies a device, and decides which inventory records refer to it. All of the matching rules are here.
 *
 * <p><b>An exact match grants a voucher. A possible match puts the device on hold.</b> A record is the device's own if
 * it has exactly its serial number, or its label, under the device's CA. If any other sold or blocked record has a
 * serial number that could refer to this device, nobody but that record's owner gets a voucher, unless the device's own
 * record shows that they are different devices.
 */
public final class DeviceIdentity {
    private final DeviceId id;
    private final Optional<VerifiedPath> idevid;
    private final Catalog catalog;
    private final List<String> names;

    private DeviceIdentity(DeviceId id, Optional<VerifiedPath> idevid, Catalog catalog) {
        this.id = id;
        this.idevid = idevid;
        this.catalog = catalog;
        names = catalog.ruleOf(id.product()).namesOf(id.serial());
    }

    /** The device that holds an IDevID, whose path ends at a product's CA. */
    public static DeviceIdentity certified(VerifiedPath idevid, Catalog catalog) {
        Product product = catalog.productOf(idevid);
        DeviceId id = new DeviceId(
                product.serialRule().requireIn(idevid.leaf()),
                product.name(),
                idevid.issuer().key().keyId());
        return new DeviceIdentity(id, Optional.of(idevid), catalog);
    }

    /** A device of which no more is known than its name. */
    public static DeviceIdentity named(DeviceId id, Catalog catalog) {
        return new DeviceIdentity(id, Optional.empty(), catalog);
    }

    static DeviceIdentity of(Device record, Catalog catalog) {
        return named(record.id(), catalog);
    }

    /**
     * The records that a name refers to. Records with exactly that serial number take precedence over those that have
     * it as a label.
     */
    public static List<Device> recordsNamed(DeviceName name, List<Device> records, Catalog catalog) {
        List<Device> meant = records.stream()
                .filter(record -> isMeant(name, record, catalog))
                .toList();
        List<Device> literal = meant.stream()
                .filter(record -> record.id().serial().equals(name.serial()))
                .toList();
        return literal.isEmpty() ? meant : literal;
    }

    /** Whether a device that has this idevid-issuer value is under the issuer that someone has named. */
    public static boolean isIssuerNamed(Optional<Bytes> own, Bytes named) {
        return own.isPresent() && new IdevidIssuer(own.get()).isNamedBy(named);
    }

    public DeviceId id() {
        return id;
    }

    /** The path of the IDevID that has been shown. */
    public Optional<VerifiedPath> idevid() {
        return idevid;
    }

    /** The serial numbers that a request or voucher may use for the device: the full serial number, and its label. */
    public List<String> names() {
        return names;
    }

    /**
     * Its names, and the serial numbers that former settings would read from its IDevID. The latter can put it on hold,
     * but never grant a voucher.
     */
    public List<String> possibleNames() {
        List<String> others = idevid.isPresent()
                ? catalog.serialsIn(idevid.get().leaf(), id.product())
                : catalog.withLabels(id.serial());
        return Stream.concat(
                        names.stream(), others.stream().filter(name -> name.length() <= 255 && name.indexOf(0) < 0))
                .distinct()
                .toList();
    }

    /** Its possible names, and the whole serial numbers that have one of them as their label. */
    List<String> spellings(Sql sql) {
        return possibleNames().stream()
                .flatMap(name -> SerialIndex.spellings(sql, name, catalog).stream())
                .distinct()
                .toList();
    }

    /** Whether a record, a claim or a line of the log is about this very device. */
    public boolean isExactly(DeviceId other) {
        return hasSerialOf(other) && hasCaOf(other);
    }

    /** As {@link #isExactly}, for what was written under other settings too. */
    boolean isOrWas(DeviceId other) {
        return (hasSerialOf(other) || possibleNames().contains(other.serial())) && hasCaOf(other);
    }

    boolean isExactly(Device record) {
        return isExactly(record.id())
                || (idevid.isPresent() && record.idevid().contains(idevid.get().leaf()));
    }

    /** Whether a record has its serial number under a CA above its issuer, as when an import specifies the root CA. */
    boolean isMisfiledAs(Device record) {
        return idevid.isPresent()
                && record.idevid().isEmpty()
                && hasSerialOf(record.id())
                && catalog.isAtOrAbove(record.id().issuer(), idevid.get());
    }

    /**
     * Finds the device's records. Among several exact matches, one with an owner is preferred, and then one with an
     * issuer.
     */
    public DeviceMatch match(InventorySnapshot snapshot) {
        Comparator<Device> precedence = Comparator.comparing(
                        (Device record) -> record.owner().isPresent())
                .thenComparing(record -> record.id().hasIssuer());
        return match(
                snapshot, snapshot.devices().stream().filter(this::isExactly).max(precedence));
    }

    /** The same, where its own record has been chosen. */
    public DeviceMatch match(InventorySnapshot snapshot, Optional<Device> own) {
        List<Device> possible = new ArrayList<>();
        for (Device other : snapshot.devices()) {
            boolean protectedRecord = other.owner().isPresent() || other.blocked();
            if (protectedRecord && !own.equals(Optional.of(other)) && withholds(other, own, snapshot)) {
                possible.add(other);
            }
        }
        return new DeviceMatch(own, possible, snapshot.complete());
    }

    /** For a device whose issuer is unknown: whether the other's could be it, as when a CA has moved between products. */
    public boolean mayHaveIssuerOf(DeviceId other) {
        return !id.hasIssuer() && mayShareCas(catalog.casOf(id), catalog.casOf(other));
    }

    /**
     * Whether a different device (a twin) has one of this device's serial numbers, so that the serial number alone is
     * ambiguous.
     */
    public boolean hasTwinAmong(List<Device> records) {
        return records.stream().anyMatch(record -> hasSerialOf(record.id()) && !isExactly(record));
    }

    private boolean withholds(Device other, Optional<Device> own, InventorySnapshot snapshot) {
        if (isExactly(other)) {
            return true;
        }
        return couldMean(other) && !(own.isPresent() && isShownApart(own.get(), other, snapshot));
    }

    boolean couldMean(Device other) {
        for (String theirs : catalog.withLabels(other.id().serial())) {
            if (possibleNames().stream().anyMatch(name -> SerialNumbers.couldBeSame(name, theirs))) {
                return true;
            }
        }
        return false;
    }

    /**
     * Having its own record does not prove that a device is a different one: the factory may have imported the IDevID,
     * while the sale was typed with another spelling.
     */
    private boolean isShownApart(Device own, Device other, InventorySnapshot snapshot) {
        // A resale may have been typed another way too, so a second sale does not outweigh a block.
        boolean twoSales = own.owner().isPresent()
                && other.owner().isPresent()
                && !own.owner().equals(other.owner())
                && !other.blocked();
        boolean twoCertificates = !other.idevid().isEmpty() && !own.idevid().isEmpty();
        DeviceId underItsCa = new DeviceId(own.id().serial(), own.id().product(), id.issuer());
        boolean toldApart =
                snapshot.areDistinguished(own.id(), other.id()) || snapshot.areDistinguished(underItsCa, other.id());
        return twoSales || twoCertificates || toldApart || !mayBeUnderCasOf(own, other);
    }

    private boolean mayBeUnderCasOf(Device own, Device other) {
        Optional<VerifiedPath> path = idevid.or(() -> catalog.pathOnFile(own));
        List<Cert> theirs = catalog.casOf(other.id());
        if (path.isEmpty() || theirs.isEmpty()) {
            return mayShareCas(catalog.casOf(id), theirs);
        }
        return theirs.stream()
                .anyMatch(ca -> path.get().certificates().contains(ca)
                        || catalog.tree().mayBeUnder(path.get().top(), ca));
    }

    private boolean mayShareCas(List<Cert> ours, List<Cert> theirs) {
        CaTree tree = catalog.tree();
        return ours.isEmpty()
                || theirs.isEmpty()
                || ours.stream()
                        .anyMatch(one ->
                                theirs.stream().anyMatch(ca -> tree.mayBeUnder(one, ca) || tree.mayBeUnder(ca, one)));
    }

    /**
     * A name may be a label while the record has the full serial number. An IDevID always has the full serial number.
     */
    private boolean hasSerialOf(DeviceId other) {
        return names.contains(other.serial())
                || (idevid.isEmpty()
                        && catalog.ruleOf(other.product())
                                .labelOf(other.serial())
                                .equals(id.serial()));
    }

    /** A record without an issuer matches that serial number under every CA of its product. */
    private boolean hasCaOf(DeviceId other) {
        if (id.hasIssuer() && other.hasIssuer()) {
            return id.issuer().equals(other.issuer());
        }
        return id.product().equals(other.product()) || catalog.isOfAnyProduct(other);
    }

    private static boolean isMeant(DeviceName name, Device record, Catalog catalog) {
        DeviceId id = record.id();
        String product = name.product().orElse(id.product());
        if (!named(new DeviceId(name.serial(), product, DeviceId.ANY_ISSUER), catalog)
                .isExactly(id)) {
            return false;
        }
        if (name.idevidIssuer().isEmpty()
                || isIssuerNamed(record.idevidIssuer(), name.idevidIssuer().get())) {
            return true;
        }
        Optional<DeviceId> underTrustedCa =
                catalog.identify(name.serial(), name.idevidIssuer().get());
        return underTrustedCa.isPresent()
                && named(underTrustedCa.get(), catalog).hasCaOf(id);
    }
}
