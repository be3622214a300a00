package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

/** The checks on renewing a voucher without a nonce (RFC 8366bis section 10.1). The log is the witness, not the request. */
final class Renewals {
    private final Function<String, List<Recorded>> noncelessOf;
    private final Instant now;

    Renewals(Function<String, List<Recorded>> noncelessOf, Instant now) {
        this.noncelessOf = noncelessOf;
        this.now = now;
    }

    /** For a registrar that encloses the old voucher. */
    Claim.Terms requested(
            Artifact presented, Subject subject, VerifiedPath domain, Optional<Nonce> nonce, List<Format> formats) {
        demand(nonce.isEmpty(), () -> "a request that encloses a voucher to renew cannot have a nonce");
        Recorded earlier = noncelessOf.apply(subject.id().serial()).stream()
                .filter(each -> each.entry().device().overlaps(subject.id())
                        && Artifact.read(each.voucher()).isCopyOf(presented))
                .findFirst()
                .orElseThrow(() -> new VerificationException(
                        "the enclosed voucher is no nonceless one that we issued for this device"));
        demand(
                domain.certificates().stream()
                        .anyMatch(each -> each.key()
                                .fingerprint()
                                .equals(earlier.entry().domain().pinnedKey())),
                () -> "the key that the enclosed voucher pins is not in the signer's verified path");
        return terms(earlier, subject, formats);
    }

    /** The same pin for the same span of time, up to the same last-renewal-date. */
    Claim.Terms terms(Recorded earlier, Subject subject, List<Format> formats) {
        VoucherEntry entry = earlier.entry();
        demand(
                entry.tenure() == subject.tenure()
                        && entry.owner().equals(subject.owner().map(Owner::name)),
                () -> "its renewals have been stopped: by a transfer, a release, a block, or the owner's word");
        VoucherData data = Artifact.read(earlier.voucher()).data();
        Instant last = data.get(Leaf.LAST_RENEWAL_DATE).orElseThrow().instant();
        demand(!now.isAfter(last), () -> "its last-renewal-date, " + last + ", has passed");
        // A bare key has no end of its own; the last-renewal-date was set within that of its certificate.
        Pin pin = new Pin(
                data.pins().get(0),
                entry.domain().id(),
                data.get(Leaf.PINNED_DOMAIN_CERT).map(Cert::notAfter).orElse(last));
        Instant expiry =
                now.plus(Duration.between(entry.issuedAt(), entry.expiresOn().orElseThrow()));
        return new Claim.Terms(
                formats,
                Optional.of(pin),
                Optional.of(pin.cap(expiry)),
                Optional.of(last),
                data.get(Leaf.DOMAIN_CERT_REVOCATION_CHECKS).orElse(false));
    }
}
