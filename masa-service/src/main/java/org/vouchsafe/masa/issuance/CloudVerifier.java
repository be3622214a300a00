package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;
import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;

/** The checks on a pledge that calls its manufacturer itself (BRSKI Cloud section 3.2). Nothing in its request says where it goes. */
final class CloudVerifier {
    private final Artifact request;
    private final List<Cert> client;
    private final Cert idevid;
    private final String serial;

    /** {@code client} is the certificate chain that the pledge presented in the TLS handshake. */
    CloudVerifier(Artifact request, List<Cert> client, String serial) {
        this.serial = serial;
        this.request = request;
        this.client = client;
        idevid = client.get(0);
    }

    /** Returns the device, if it signed the request and addressed it to this cloud registrar. */
    Optional<Subject> subject(Records records, Cert own, Instant now, Findings findings) {
        findings.confirm(Check.PLEDGE_REQUEST, () -> {
            RegistrarRequest.requireValid(request);
            if (!request.data().has(Leaf.NONCE)) {
                throw new MalformedException("nonce is missing");
            }
        });
        InventorySnapshot snapshot = records.snapshot(List.of(serial));
        Optional<Subject> subject =
                findings.establish(Check.DEVICE, () -> Subject.proven(serial, path(snapshot, now), snapshot, records));
        findings.confirm(
                Check.PLEDGE_SIGNATURE,
                () -> demand(
                        request.seal()
                                .verify(List.of(idevid), idevid::equals)
                                .key()
                                .equals(idevid.key()),
                        () -> "the request is not signed by the TLS client"));
        findings.confirm(
                Check.SERIAL_NUMBER,
                () -> demand(
                        request.data().get(Leaf.SERIAL_NUMBER).equals(Optional.of(serial))
                                && (subject.isEmpty()
                                        || subject.get().identity().names().contains(serial)),
                        () -> "the request's serial number does not match the IDevID"));
        findings.confirm(
                Check.PROXIMITY,
                () -> PledgeRequest.requireProximity(
                        request, PathBuilder.ignoringTime(List.of(own)).toAnchor(own, List.of())));
        return findings.ifAllPassed(subject::orElseThrow);
    }

    /** For a voucher that sends the pledge to its owner's EST server, and pins what the owner's record has for that. */
    Optional<Claim> claim(Subject subject, Owner.Cloud cloud, List<Format> formats, Instant now, Findings findings) {
        Cert anchor = cloud.estAnchor().orElseThrow();
        return findings.establish(
                        Check.OWNERSHIP,
                        () -> PathBuilder.at(now, List.of(anchor)).toAnchor(anchor, List.of()))
                .map(domain -> new Claim(
                        subject,
                        domain,
                        List.of(),
                        Optional.empty(),
                        request.data().get(Leaf.NONCE),
                        Claim.Terms.forEstServer(formats, Pin.of(anchor), pathToOwner(anchor, subject), cloud.estUrl()),
                        new VoucherEntry.Requester("cloud registrar", Optional.empty(), Optional.empty()),
                        Optional.empty()));
    }

    /**
     * An est-anchor need not chain to the owner's trust anchors. If one of them issued it, that CA can also revoke it.
     */
    private static Optional<VerifiedPath> pathToOwner(Cert estAnchor, Subject subject) {
        try {
            return Optional.of(
                    PathBuilder.ignoringTime(subject.claimantsAnchors()).toAnchor(estAnchor, List.of()));
        } catch (VerificationException elsewhere) {
            return Optional.empty();
        }
    }

    private VerifiedPath path(InventorySnapshot snapshot, Instant now) {
        try {
            return snapshot.catalog().verify(idevid, client, now);
        } catch (VerificationException e) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.UNKNOWN_DEVICE, Check.IDEVID_CHAIN, requireNonNull(e.getMessage()));
        }
    }
}
