package org.vouchsafe.masa.issuance;

import static java.util.stream.Collectors.toSet;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.LogDigest;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.Catalog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.DeviceIdentity;
import org.vouchsafe.masa.inventory.DeviceName;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.AuditLog;

/**
 * Gives a device's audit log to its present and former domains, and to nobody else (RFC 8995 section 5.8). The log
 * lists every voucher that the device would accept, whichever inventory record it was issued for.
 */
public final class LogAccess {
    private final Inventory inventory;
    private final VoucherLog log;
    private final InstantSource clock;

    public LogAccess(Inventory inventory, VoucherLog log, InstantSource clock) {
        this.inventory = inventory;
        this.log = log;
        this.clock = clock;
    }

    /** A device that is or was the requester's, with its idevid-issuer value if that is known. */
    private record OwnDevice(DeviceIdentity device, Optional<Bytes> idevidIssuer) {}

    /** Throws the same {@link VoucherRefusedException} whether the device is unknown or has never been the requester's. */
    public AuditLog read(Submission submission) {
        Findings findings = new Findings();
        RegistrarRequest request =
                Examiner.open(submission, clock.instant(), findings).orElseThrow(findings::refusal);
        Optional<VerifiedPath> path = request.signer(findings)
                .flatMap(signer -> findings.establish(Check.REGISTRAR_CHAIN, () -> request.path(signer, List.of())));
        VerifiedPath domain = findings.ifAllPassed(path::orElseThrow).orElseThrow(findings::refusal);

        InventorySnapshot snapshot = inventory.snapshot(request.serial());
        List<OwnDevice> readable = readable(request, domain, snapshot);
        if (readable.isEmpty()) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.UNKNOWN_DEVICE,
                    Check.DEVICE,
                    "no device with this serial number belongs, or has belonged, to this domain");
        }
        if (readable.stream()
                .anyMatch(one -> readable.stream().anyMatch(other -> !mayBeOne(one.device, other.device)))) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN,
                    Check.DEVICE,
                    "several devices have this serial number: specify which one with idevid-issuer");
        }

        OwnDevice device = Collections.max(
                readable,
                Comparator.comparing((OwnDevice each) -> each.device.id().hasIssuer())
                        .thenComparing(each -> each.idevidIssuer.isPresent()));
        Set<String> names = new HashSet<>(snapshot.spellings());
        names.addAll(device.device.names());
        LogDigest digest = new LogDigest();
        log.forEachOf(names, recorded -> {
            if (wouldAccept(device, recorded)) {
                digest.add(recorded.entry());
            }
        });
        return digest.log();
    }

    /**
     * A device sees only the voucher, not the inventory record, so a voucher is ruled out only if it has another CA's
     * idevid-issuer.
     */
    private static boolean wouldAccept(OwnDevice device, Recorded voucher) {
        if (device.device.isExactly(voucher.entry().device())) {
            return true;
        }
        Optional<Bytes> named =
                voucher.artifact().flatMap(artifact -> artifact.data().get(Leaf.IDEVID_ISSUER));
        return named.isEmpty()
                || DeviceIdentity.isIssuerNamed(device.idevidIssuer, named.get())
                || device.device.mayHaveIssuerOf(voucher.entry().device());
    }

    /** Access is decided by public keys, because anyone can copy a domainID into a certificate. */
    private List<OwnDevice> readable(RegistrarRequest request, VerifiedPath domain, InventorySnapshot snapshot) {
        Set<Bytes> keys = domain.certificates().stream()
                .map(each -> each.key().fingerprint())
                .collect(toSet());
        Optional<Bytes> ownKey = Optional.of(domain.leaf().key().fingerprint());
        Set<Device> theirs = new HashSet<>();
        log.forEachOf(request.serial(), recorded -> {
            VoucherEntry entry = recorded.entry();
            if ((keys.contains(entry.domain().pinnedKey()) && !entry.domain().isOutsideAnchors())
                    || entry.requester().key().equals(ownKey)) {
                theirs.add(Device.fresh(entry.device(), entry.idevidIssuer()));
            }
        });
        for (Device record : snapshot.named(request.serial())) {
            if (record.owner().isPresent()
                    && request.path(
                                    domain.leaf(),
                                    snapshot.owner(record.owner().get()).anchors())
                            .isAnchored()) {
                theirs.add(record);
            }
        }

        Catalog catalog = snapshot.catalog();
        Optional<Bytes> issuer = request.data().get(Leaf.IDEVID_ISSUER);
        Optional<DeviceId> underTrustedCa = issuer.flatMap(value -> catalog.identify(request.serial(), value));
        List<OwnDevice> readable = new ArrayList<>();
        for (Device each : theirs) {
            if (!DeviceIdentity.recordsNamed(
                            new DeviceName(request.serial(), Optional.empty(), issuer), List.of(each), catalog)
                    .isEmpty()) {
                DeviceId id = each.id().hasIssuer() ? each.id() : underTrustedCa.orElse(each.id());
                readable.add(new OwnDevice(
                        DeviceIdentity.named(id, catalog), each.idevidIssuer().or(() -> catalog.idevidIssuerOf(id))));
            }
        }
        return readable;
    }

    private static boolean mayBeOne(DeviceIdentity one, DeviceIdentity other) {
        return one.isExactly(other.id()) || other.isExactly(one.id());
    }
}
