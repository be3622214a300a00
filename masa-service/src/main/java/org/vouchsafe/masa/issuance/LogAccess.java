package org.vouchsafe.masa.issuance;

import static java.util.stream.Collectors.toSet;

import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.DeviceId;
import org.vouchsafe.masa.audit.LogDigest;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.Device;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.voucher.IdevidIssuer;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.AuditLog;

/** Gives a device's audit log to its present and former domains, and to nobody else (RFC 8995 section 5.8). */
public final class LogAccess {
    private final Inventory inventory;
    private final VoucherLog log;
    private final InstantSource clock;

    public LogAccess(Inventory inventory, VoucherLog log, InstantSource clock) {
        this.inventory = inventory;
        this.log = log;
        this.clock = clock;
    }

    /** Throws the same {@link VoucherRefusedException} whether the device is unknown or has never been the requester's. */
    public AuditLog read(Submission submission) {
        Findings findings = new Findings();
        RegistrarRequest request =
                Examiner.open(submission, clock.instant(), findings).orElseThrow(findings::refusal);
        Optional<VerifiedPath> path = request.signer(findings)
                .flatMap(signer -> findings.establish(Check.REGISTRAR_CHAIN, () -> request.path(signer, List.of())));
        VerifiedPath domain = findings.ifAllPassed(path::orElseThrow).orElseThrow(findings::refusal);

        List<DeviceId> readable = readable(request, domain);
        if (readable.isEmpty()) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.UNKNOWN_DEVICE,
                    Check.DEVICE,
                    "no device with this serial number has been this domain's");
        }
        if (readable.stream().anyMatch(one -> readable.stream().anyMatch(other -> !one.overlaps(other)))) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN,
                    Check.DEVICE,
                    "several devices have this serial number: say which, with idevid-issuer");
        }
        DeviceId device = Collections.max(readable, Comparator.comparing(DeviceId::hasIssuer));
        LogDigest digest = new LogDigest();
        log.forEachOf(request.serial(), recorded -> {
            if (recorded.entry().device().overlaps(device)) {
                digest.add(recorded.entry());
            }
        });
        return digest.log();
    }

    /** Goes by keys: anyone can copy a domainID into a certificate. */
    private List<DeviceId> readable(RegistrarRequest request, VerifiedPath domain) {
        InventorySnapshot snapshot = inventory.snapshot(request.serial());
        Optional<Bytes> issuer = request.data().get(Leaf.IDEVID_ISSUER);
        Optional<DeviceId> configured =
                issuer.flatMap(value -> snapshot.catalog().identify(request.serial(), value));
        BiPredicate<DeviceId, Optional<Bytes>> meant = (device, onFile) -> issuer.isEmpty()
                || configured.filter(device::overlaps).isPresent()
                || onFile.map(value -> new IdevidIssuer(value).isNamedBy(issuer.get()))
                        .orElse(false);
        Set<Bytes> keys = domain.certificates().stream()
                .map(each -> each.key().fingerprint())
                .collect(toSet());
        Optional<Bytes> ownKey = Optional.of(domain.leaf().key().fingerprint());

        Set<DeviceId> devices = new HashSet<>();
        log.forEachOf(request.serial(), recorded -> {
            VoucherEntry entry = recorded.entry();
            boolean theirs = keys.contains(entry.domain().pinnedKey())
                    || entry.requester().key().equals(ownKey);
            if (theirs && meant.test(entry.device(), entry.idevidIssuer())) {
                devices.add(entry.device());
            }
        });
        for (Device device : snapshot.devices()) {
            List<Cert> anchors = snapshot.ownerOf(device).map(Owner::anchors).orElse(List.of());
            if (meant.test(device.id(), device.idevidIssuer())
                    && request.path(domain.leaf(), anchors).isAnchored()) {
                devices.add(device.id());
            }
        }
        return devices.stream()
                .map(device -> configured.filter(device::overlaps).orElse(device))
                .toList();
    }
}
