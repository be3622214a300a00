package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.server.store.Sql;

/**
 * Everything that the inventory has about some serial numbers at one revision: the facts that a decision depends on.
 *
 * @param serials the serial numbers that were looked up
 * @param spellings those serial numbers, their labels, and the full serial numbers that have one of them as a label
 * @param devices the records that have one of these spellings, or could refer to one
 * @param complete false if there were too many possible matches to read. If an exact match has an owner, all blocked
 *     possible matches are still included
 * @param owners the owners of the devices
 * @param distinguished pairs of devices that staff have marked as different
 */
public record InventorySnapshot(
        List<String> serials,
        List<String> spellings,
        long revision,
        Catalog catalog,
        List<Device> devices,
        boolean complete,
        List<Owner> owners,
        List<FirstClaim> claims,
        Set<List<DeviceId>> distinguished) {
    /** For a MASA that has products and nothing else. */
    public static InventorySnapshot none(List<String> serials, Catalog catalog) {
        return new InventorySnapshot(serials, serials, 0, catalog, List.of(), true, List.of(), List.of(), Set.of());
    }

    /** The revision is read with the first fact, so no fact is older than it. */
    static InventorySnapshot read(Sql sql, List<String> serials, LongFunction<Catalog> catalogs) {
        record First(long revision, long productsRevision, Optional<Device> device) {}
        List<First> first = sql.list(
                "SELECT revision, products_revision, " + Device.COLUMNS + " FROM ledger LEFT JOIN device ON serial = ?",
                row -> new First(
                        row.number("revision"),
                        row.number("products_revision"),
                        row.optionalText("serial").map(present -> Device.read(row))),
                serials.get(0));
        Catalog catalog = catalogs.apply(first.get(0).productsRevision());
        List<Device> devices = new ArrayList<>(
                first.stream().flatMap(each -> each.device().stream()).toList());

        List<String> spellings = serials.stream()
                .flatMap(serial -> SerialIndex.spellings(sql, serial, catalog).stream())
                .distinct()
                .toList();
        List<String> names = serials.stream()
                .flatMap(serial -> catalog.withLabels(serial).stream())
                .distinct()
                .toList();
        Set<String> others = new HashSet<>(names);
        boolean complete = true;
        for (String name : names) {
            SerialIndex.Found found = SerialIndex.near(sql, name);
            others.addAll(found.serials());
            complete &= found.complete();
        }
        others.remove(serials.get(0));
        devices.addAll(Device.withSerials(sql, others));
        if (!complete) {
            devices.addAll(blockedBeyond(sql, names, devices));
        }

        List<Owner> owners = devices.stream()
                .flatMap(device -> device.owner().stream())
                .distinct()
                .flatMap(name -> Owner.find(sql, name).stream())
                .toList();
        boolean claimable =
                catalog.products().stream().anyMatch(each -> each.claim() == Product.ClaimPolicy.FIRST_CLAIM);
        return new InventorySnapshot(
                serials,
                spellings,
                first.get(0).revision(),
                catalog,
                List.copyOf(devices),
                complete,
                owners,
                claimable
                        ? spellings.stream()
                                .flatMap(name -> FirstClaim.on(sql, name).stream())
                                .toList()
                        : List.of(),
                devices.size() > 1 ? distinguished(sql, devices) : Set.of());
    }

    /** The records that a person means by a name. */
    public List<Device> named(DeviceName name) {
        return DeviceIdentity.recordsNamed(name, devices, catalog);
    }

    /** The same, for a serial number alone. */
    public List<Device> named(String serial) {
        return named(new DeviceName(serial, Optional.empty(), Optional.empty()));
    }

    /**
     * If the owner was removed between two queries, returns an owner without trust anchors, so that nobody gets a
     * voucher.
     */
    public Owner owner(String name) {
        return owners.stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseGet(() -> new Owner(name, List.of(), Instant.EPOCH, Owner.Cloud.NONE));
    }

    public Optional<FirstClaim> claimOn(DeviceIdentity device) {
        return claims.stream().filter(each -> device.isOrWas(each.device())).findFirst();
    }

    /** The IDevIDs on file for a serial number, with their issuers. */
    public List<Cert> certificatesOf(String serial) {
        return devices.stream()
                .filter(record -> !record.idevid().isEmpty()
                        && catalog.serialsIn(record.idevid().get(0)).contains(serial))
                .flatMap(record -> record.idevid().stream())
                .toList();
    }

    /** The same facts, with equal owners in place of its own, so that many snapshots can share their anchors' memory. */
    public InventorySnapshot sharing(UnaryOperator<Owner> equalOwner) {
        return new InventorySnapshot(
                serials,
                spellings,
                revision,
                catalog,
                devices,
                complete,
                owners.stream().map(equalOwner).toList(),
                claims,
                distinguished);
    }

    public boolean hasProductsOf(InventorySnapshot other) {
        return catalog.revision() == other.catalog.revision();
    }

    boolean areDistinguished(DeviceId one, DeviceId other) {
        return distinguished.contains(List.of(one, other)) || distinguished.contains(List.of(other, one));
    }

    boolean saysTheSameAs(InventorySnapshot other) {
        return hasProductsOf(other)
                && complete == other.complete
                && Set.copyOf(devices).equals(Set.copyOf(other.devices))
                && Set.copyOf(owners).equals(Set.copyOf(other.owners))
                && Set.copyOf(claims).equals(Set.copyOf(other.claims))
                && distinguished.equals(other.distinguished);
    }

    /**
     * When there are too many possible matches, only a device with an owner gets a voucher, so only then is this slow
     * search needed.
     */
    private static List<Device> blockedBeyond(Sql sql, List<String> names, List<Device> read) {
        if (read.stream()
                .noneMatch(each ->
                        each.owner().isPresent() && names.contains(each.id().serial()))) {
            return List.of();
        }
        List<String> blocked = names.stream()
                .flatMap(name -> SerialIndex.blockedNear(sql, name).stream())
                .toList();
        return Device.withSerials(sql, blocked).stream()
                .filter(each -> !read.contains(each))
                .toList();
    }

    private static Set<List<DeviceId>> distinguished(Sql sql, List<Device> devices) {
        Object serials = devices.stream().map(each -> each.id().serial()).toArray(String[]::new);
        return Set.copyOf(sql.list(
                "SELECT * FROM distinct_device WHERE serial = ANY(?)",
                row -> List.of(
                        DeviceId.read(row),
                        new DeviceId(row.text("other_serial"), row.text("other_product"), row.bytes("other_issuer"))),
                serials));
    }
}
