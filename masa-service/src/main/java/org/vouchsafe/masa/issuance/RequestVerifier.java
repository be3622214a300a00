package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.InventorySnapshot;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.Structure;

/** From a registrar's request to a {@link Claim} (RFC 8995 section 5.5). Evidence that is present is never skipped. */
final class RequestVerifier {
    private final RegistrarRequest request;
    private final InventorySnapshot snapshot;
    private final Instant now;
    private final Findings findings;

    RequestVerifier(RegistrarRequest request, InventorySnapshot snapshot, Instant now, Findings findings) {
        this.request = request;
        this.snapshot = snapshot;
        this.now = now;
        this.findings = findings;
    }

    /** Empty if any check failed. */
    Optional<Claim> verify(List<Format> formats, Renewals renewals) {
        Optional<Cert> signer = request.signer(findings);
        Optional<Artifact> prior =
                request.data().get(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST).flatMap(this::open);
        Optional<Artifact> earlierVoucher = prior.filter(it -> it.data().structure() == Structure.VOUCHER);
        Optional<PledgeRequest> pledge =
                prior.filter(it -> earlierVoucher.isEmpty()).map(it -> new PledgeRequest(it, request));

        Optional<Subject> subject = pledge.isPresent()
                ? pledge.get()
                        .idevid(snapshot, now, findings)
                        .flatMap(idevid -> findings.establish(Check.DEVICE, () -> Subject.proven(idevid, snapshot)))
                : findings.establish(Check.DEVICE, this::namedSubject);
        List<Cert> ownerAnchors = subject.map(Subject::ownerAnchors).orElse(List.of());
        Optional<VerifiedPath> domain =
                signer.flatMap(it -> findings.establish(Check.REGISTRAR_CHAIN, () -> request.path(it, ownerAnchors)));

        Optional<Claim.Presence> presence =
                pledge.flatMap(it -> domain.flatMap(path -> it.presence(path, now, findings)));
        Optional<Nonce> nonce = request.data()
                .get(Leaf.NONCE)
                .flatMap(claimed -> pledge.isPresent()
                        ? findings.establish(Check.NONCE, () -> pledge.get().sameNonce(claimed))
                        : Optional.of(claimed));
        subject.ifPresent(it -> findings.confirm(Check.FRESHNESS, () -> request.requireFresh(it.product())));

        Optional<Claim.Terms> renewed = earlierVoucher
                .filter(it -> findings.allPassed())
                .flatMap(voucher -> findings.establish(
                        Check.RENEWAL,
                        () -> renewals.requested(
                                voucher, subject.orElseThrow(), domain.orElseThrow(), nonce, formats)));
        return findings.ifAllPassed(() -> new Claim(
                subject.orElseThrow(),
                domain.orElseThrow(),
                presence,
                nonce,
                renewed.orElseGet(() -> Claim.Terms.any(formats)),
                requester(signer.orElseThrow())));
    }

    private Optional<Artifact> open(Bytes prior) {
        try {
            return Optional.of(Artifact.readDespiteFaults(prior));
        } catch (MalformedException e) {
            return findings.establish(Check.PLEDGE_REQUEST, () -> {
                throw e.within(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST.name());
            });
        }
    }

    private Subject namedSubject() {
        Optional<Bytes> issuer = request.data().get(Leaf.IDEVID_ISSUER);
        return Subject.unlisted(snapshot, issuer).orElseGet(() -> Subject.named(snapshot, issuer, any -> true));
    }

    private static VoucherEntry.Requester requester(Cert registrar) {
        return new VoucherEntry.Requester(
                "registrar " + registrar, Optional.of(registrar.key().fingerprint()), Optional.empty());
    }
}
