package org.vouchsafe.masa.inventory;

import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.masa.audit.DeviceId;

/**
 * All that the inventory says about one serial number, at one revision: the facts that a decision rests on.
 *
 * @param owners those of the devices
 */
public record InventorySnapshot(
        String serial,
        long revision,
        Catalog catalog,
        List<Device> devices,
        List<Owner> owners,
        List<FirstClaim> claims) {
    /** For a MASA that has products and nothing else. */
    public static InventorySnapshot none(String serial, Catalog catalog) {
        return new InventorySnapshot(serial, 0, catalog, List.of(), List.of(), List.of());
    }

    /** The inventory's entry for a device. One that names the issuer goes before one that does not. */
    public Optional<Device> entryFor(DeviceId device) {
        return devices.stream()
                .filter(each -> catalog.covers(each.id(), device))
                .max(Comparator.comparing(each -> each.id().hasIssuer()));
    }

    public Optional<Owner> ownerOf(Device device) {
        return device.owner()
                .map(name -> owners.stream()
                        .filter(each -> each.name().equals(name))
                        .findFirst()
                        // Removed between two queries. The device is then owned by someone whom nobody can prove to be.
                        .orElseGet(() -> new Owner(name, List.of(), Instant.EPOCH, Owner.Cloud.NONE)));
    }

    public Optional<FirstClaim> claimOn(DeviceId device) {
        return claims.stream().filter(each -> each.device().overlaps(device)).findFirst();
    }

    /** The IDevIDs on file, with their issuers. */
    public List<Cert> storedCertificates() {
        return devices.stream().flatMap(device -> device.idevid().stream()).toList();
    }

    boolean saysTheSameAs(InventorySnapshot other) {
        return catalog.revision() == other.catalog.revision()
                && Set.copyOf(devices).equals(Set.copyOf(other.devices))
                && Set.copyOf(owners).equals(Set.copyOf(other.owners))
                && Set.copyOf(claims).equals(Set.copyOf(other.claims));
    }
}
