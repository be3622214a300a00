package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;

/**
 * The checks on renewing a voucher without a nonce (RFC 8366bis section 10.1). The earlier voucher is taken from the
 * log; the request's copy is not trusted.
 */
final class Renewals {

    private final Records records;
    private final Subject subject;
    private final Instant now;

    Renewals(Records records, Subject subject, Instant now) {
        this.records = records;
        this.subject = subject;
        this.now = now;
    }

    /** The device's vouchers that have the same serial number as the request, newest first. */
    Stream<Recorded> earlier() {
        return records.noncelessOf(subject.identity()).stream()
                .filter(each -> each.entry().device().serial().equals(subject.serial()));
    }

    /** For a registrar that encloses the old voucher. */
    Claim.Terms requested(Artifact presented, VerifiedPath domain, Optional<Nonce> nonce, List<Format> formats) {
        demand(nonce.isEmpty(), () -> "a request that includes a voucher to renew cannot have a nonce");
        Recorded earlier = earlier()
                .filter(each -> each.isCopyOf(presented))
                .findFirst()
                .orElseThrow(
                        () -> new VerificationException(
                                "the enclosed voucher is not a nonceless voucher that this MASA issued for this device under one of its owner's trust anchors"));
        List<Cert> fromPin = domain.certificates().stream()
                .dropWhile(each -> !each.key()
                        .fingerprint()
                        .equals(earlier.entry().domain().pinnedKey()))
                .toList();
        demand(!fromPin.isEmpty(), () -> "the key that the enclosed voucher pins is not in the signer's verified path");
        // If the path is not an owner's, the policy refuses it.
        return terms(earlier, formats, List.of(domain.top()), fromPin, true);
    }

    /**
     * The terms of a renewal: the same pin, the same duration and the same last-renewal-date.
     *
     * @param anchors the owner's trust anchors that the pin may chain to
     * @param carried the request's certificates from the pinned key upwards, if it had any
     * @param byOwner whether the voucher must expire by that date, and within the product's longest lifetime
     */
    Claim.Terms terms(Recorded earlier, List<Format> formats, List<Cert> anchors, List<Cert> carried, boolean byOwner) {
        VoucherEntry entry = earlier.entry();
        demand(
                entry.tenure() == subject.tenure()
                        && entry.owner().isPresent()
                        && entry.owner().equals(subject.match().owner()),
                () -> "the voucher's renewals have been stopped by a transfer, a release, a block or stop-renewal");
        VoucherData data = earlier.artifact()
                .orElseThrow(() -> new VerificationException("the earlier voucher is over the size limit"))
                .data();
        Instant last = data.get(Leaf.LAST_RENEWAL_DATE).orElseThrow().instant();
        demand(
                byOwner ? now.isBefore(last) : !now.isAfter(last),
                () -> "the voucher's last-renewal-date, " + last + ", has passed");

        VerifiedPath pinPath = pinPath(entry, data, anchors, carried);
        // A public key has no expiry. The last-renewal-date was set within the validity of its certificate.
        Pin pin = new Pin(
                data.pins().get(0),
                entry.domain().id(),
                data.has(Leaf.PINNED_DOMAIN_CERT) ? pinPath.leaf().notAfter() : last);
        Instant expiry = pin.cap(
                now.plus(Duration.between(entry.issuedAt(), entry.expiresOn().orElseThrow())));
        if (byOwner) {
            expiry = Collections.min(
                    List.of(expiry, last, now.plus(subject.product().nonceless().longestLifetime())));
        }
        return new Claim.Terms(
                formats,
                Optional.of(pin),
                Optional.of(pinPath),
                Optional.of(expiry),
                Optional.of(last),
                data.get(Leaf.DOMAIN_CERT_REVOCATION_CHECKS).orElse(false),
                Optional.empty());
    }

    /** The pin is verified again at each renewal, so that a revocation is noticed. */
    private VerifiedPath pinPath(VoucherEntry entry, VoucherData voucher, List<Cert> anchors, List<Cert> carried) {
        List<Cert> known =
                new ArrayList<>(voucher.get(Leaf.PINNED_DOMAIN_CERT).stream().toList());
        known.addAll(carried);
        known.addAll(
                records.pinChain(entry.owner().orElseThrow(), voucher.pins().get(0)));
        demand(
                !known.isEmpty(),
                () -> "the certificate of the pinned key is not on file, so its revocation cannot be checked");
        try {

            return PathBuilder.at(now, anchors).toAnchor(known.get(0), known);
        } catch (VerificationException e) {
            throw new VerificationException(
                    "the pinned certificate or key no longer chains to one of the owner's trust anchors: "
                            + e.getMessage());
        }
    }
}
