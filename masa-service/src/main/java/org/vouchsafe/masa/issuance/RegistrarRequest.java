package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;

/** The outer request, and the checks on who signed it (RFC 8995 sections 5.5.2 to 5.5.4). */
final class RegistrarRequest {
    private static final Duration NONCELESS_MAX_AGE = Duration.ofDays(1);

    private final Artifact artifact;
    private final String serial;
    private final List<Cert> certificates;
    private final List<Cert> tlsClient;
    private final Instant now;

    /** Opens the request as far as its serial number, so that the other checks can run even if a field is invalid. */
    RegistrarRequest(Submission submission, Instant now) {
        artifact = Artifact.readDespiteFaults(submission.body(), submission.format());
        if (!artifact.data().has(Leaf.SERIAL_NUMBER)) {
            requireValid(artifact);
        }
        serial = Values.serialNumber(artifact.data().serialNumber());
        certificates = Stream.concat(artifact.seal().carried().stream(), submission.atHand().stream())
                .distinct()
                .toList();
        tlsClient = submission.atHand();
        this.now = now;
    }

    /** Refuses a voucher, faulty data, and signatures beyond the one that will be verified. */
    static void requireValid(Artifact request) {
        if (request.data().structure() != Structure.REQUEST) {
            throw new MalformedException("this is a voucher, not a voucher request");
        }
        if (!request.faults().isEmpty()) {
            throw new MalformedException(String.join("; ", request.faults()));
        }
        if (request.envelope().seals().size() != 1) {
            throw new MalformedException("a voucher request must have one signature, not "
                    + request.envelope().seals().size());
        }
    }

    VoucherData data() {
        return artifact.data();
    }

    String serial() {
        return serial;
    }

    /** The certificates in the request, and those that came with it, such as the TLS client's. */
    List<Cert> certificates() {
        return certificates;
    }

    /** Checks the data, the signature and the signer's role, and gives the certificate whose key signed. */
    Optional<Cert> signer(Findings findings) {
        findings.confirm(Check.REQUEST, () -> requireValid(artifact));
        Optional<Cert> signer = findings.establish(
                Check.REGISTRAR_SIGNATURE,
                () -> artifact.seal()
                        .verify(certificates, each -> each.hasPurpose(KeyPurpose.CMC_RA) && each.isValidAt(now)));
        signer.ifPresent(found -> findings.confirm(
                Check.REGISTRAR_ROLE,
                () -> demand(
                        found.hasPurpose(KeyPurpose.CMC_RA),
                        () -> "the signer " + found + " lacks the extended key usage id-kp-cmcRA")));
        return signer;
    }

    /**
     * The path upwards from the signer. If it reaches one of these trust anchors, it ends there and is anchored.
     * Otherwise it ends at the registrar's own top certificate, which proves that the chain is consistent but not whose
     * it is.
     */
    VerifiedPath path(Cert signer, List<Cert> anchors) {
        if (!anchors.isEmpty()) {
            try {
                return PathBuilder.at(now, anchors).toAnchor(signer, certificates);
            } catch (VerificationException notUnderThem) {
                return path(signer, List.of());
            }
        }
        return PathBuilder.at(now, List.of()).asFarAsCarried(signer, certificates);
    }

    /** The certificates of its signer's path that are under its signature, or that the signer itself has sent in TLS. */
    List<Cert> signedPartOf(VerifiedPath path) {
        boolean isTlsClient = !tlsClient.isEmpty()
                && tlsClient.get(0).key().equals(path.leaf().key());
        return path.certificates().stream()
                .filter(each -> artifact.seal().covers(each) || (isTlsClient && tlsClient.contains(each)))
                .toList();
    }

    /**
     * RFC 8995 section 5.6 leaves "stale" undefined. A nonce already proves freshness, so by default only a request
     * without a nonce has a maximum age.
     */
    void requireFresh(Product product) {
        Optional<Duration> window =
                product.maxRequestAge().or(() -> Optional.of(NONCELESS_MAX_AGE).filter(day -> !data().has(Leaf.NONCE)));
        window.ifPresent(limit -> data().get(Leaf.CREATED_ON)
                .ifPresent(created -> demand(
                        Duration.between(created.instant(), now).abs().compareTo(limit) <= 0,
                        () -> "created-on is " + created.instant() + ", more than " + limit.toMinutes()
                                + " minutes from now")));
    }
}
