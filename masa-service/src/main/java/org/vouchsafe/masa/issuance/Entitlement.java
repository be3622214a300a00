package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.inventory.FirstClaim;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Leaf;

/**
 * A domain's right to a device.
 *
 * @param pinnable the part of its path that may be pinned, from the end entity upwards
 * @param newClaim the first claim that must be recorded together with the voucher
 */
record Entitlement(Assertion assertion, List<Cert> pinnable, Optional<FirstClaim> newClaim) {
    /** Throws a {@link VerificationException} if the domain has no such right. */
    static Entitlement of(Claim claim, Records records) {
        return claim.subject().owner().isPresent() ? asOwner(claim) : asClaimant(claim, records);
    }

    /**
     * The path ends at the owner's trust anchor, or consists of the one certificate that the owner registered, so
     * nothing above that can be pinned.
     */
    private static Entitlement asOwner(Claim claim) {
        if (claim.provenOwner().isEmpty()) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN,
                    Check.OWNERSHIP,
                    "the device has an owner, and no valid certificate path leads from "
                            + claim.domain().leaf() + " to one of the owner's trust anchors",
                    VoucherRefusedException.Concern.STRANGER);
        }
        return new Entitlement(Assertion.VERIFIED, claim.domain().certificates(), Optional.empty());
    }

    private static Entitlement asClaimant(Claim claim, Records records) {
        Product product = claim.subject().product();
        demand(
                claim.nonce().isPresent(),
                () -> "a voucher without a nonce is issued only to the device's owner, and this device has no owner");
        demand(
                claim.presence().isPresent() || product.allowLogged(),
                () ->
                        "without the pledge's request, a voucher is issued only to the device's owner, and this device has no owner");
        Assertion assertion = claim.presence().map(Claim.Presence::assertion).orElse(Assertion.LOGGED);
        List<Cert> path = signedPath(claim);
        return switch (product.claim()) {
            case OPEN -> new Entitlement(assertion, path, Optional.empty());
            case FIRST_CLAIM -> underFirstClaim(claim, assertion, path, records);
            case OWNER_ONLY ->
                throw new VerificationException(
                        "this product's vouchers are issued only to recorded owners, and this device has no owner");
        };
    }

    private static Entitlement underFirstClaim(Claim claim, Assertion assertion, List<Cert> path, Records records) {
        Subject subject = claim.subject();
        List<Cert> domain = claim.domain().certificates();
        Optional<FirstClaim> existing = subject.snapshot().claimOn(subject.identity());
        if (existing.isPresent()) {
            int holder = domain.stream()
                    .map(each -> each.key().fingerprint())
                    .toList()
                    .indexOf(existing.get().domainKey());
            return new Entitlement(assertion, upTo(holder, path), Optional.empty());
        }

        demand(claim.presence().isPresent(), () -> "a first claim needs the pledge's request");
        // If the pledge's request has only a public key, it says nothing about the CA above that key.
        Claim.Presence presence = claim.presence().get();
        int holder = presence.registrarSeen().isPresent() ? 1 : 0;
        if (presence.lowestPin().isPresent()) {
            holder = domain.indexOf(presence.lowestPin().get());
        }
        Optional<Recorded> deployment = records.lastDeployment(subject.identity());
        if (deployment.isPresent()) {
            int former = placeOfFormerDomain(deployment.get(), domain);
            holder = former < 0 ? former : Math.max(former, holder);
        }
        List<Cert> claimed = upTo(holder, path);
        return new Entitlement(
                assertion,
                claimed,
                Optional.of(new FirstClaim(
                        subject.id(), claimed.get(claimed.size() - 1).key().fingerprint())));
    }

    /**
     * A device that was deployed under another claim policy stays with the domain that last had it. Returns the
     * position in the path of the registrar that asked then, the key that was pinned, or the CA that issued the pinned
     * registrar certificate. The result is negative if the path has none of them.
     */
    private static int placeOfFormerDomain(Recorded deployment, List<Cert> domain) {
        VoucherEntry entry = deployment.entry();
        Optional<Cert> registrar = deployment
                .artifact()
                .flatMap(voucher -> voucher.data().get(Leaf.PINNED_DOMAIN_CERT))
                .filter(pinned -> !pinned.isCa());
        for (int place = domain.size() - 1; place >= 0; place--) {
            Cert each = domain.get(place);
            Bytes key = each.key().fingerprint();
            if (key.equals(entry.domain().pinnedKey())
                    || entry.requester().key().equals(Optional.of(key))
                    || (registrar.isPresent() && registrar.get().isSignedBy(each))) {
                return place;
            }
        }
        return -1;
    }

    private static List<Cert> upTo(int holder, List<Cert> path) {
        if (holder < 0) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN,
                    Check.OWNERSHIP,
                    "another domain claimed the device first, and it has not been released",
                    VoucherRefusedException.Concern.SECOND_DOMAIN);
        }
        return path.subList(0, Math.min(holder + 1, path.size()));
    }

    /**
     * Returns the part of the path that a relay cannot have replaced. The certificates that accompany a request are not
     * covered by its signature, so anyone who holds the request can certify the registrar's key, or its CA's key, under
     * their own CA. A key is safe from this if it issued a certificate that the registrar signed, or if the pledge's
     * request contains it. The result ends at the highest such key. It ends at the registrar if the pledge's request
     * has a certificate that this path's CA did not issue.
     */
    private static List<Cert> signedPath(Claim claim) {
        List<Cert> path = claim.domain().certificates();
        Optional<Claim.Presence> presence = claim.presence();
        Optional<Cert> seen = presence.flatMap(Claim.Presence::registrarSeen);
        if (seen.isPresent()
                && !path.contains(seen.get())
                && !seen.get().isSignedBy(claim.domain().issuer())) {
            return path.subList(0, 1);
        }
        if (claim.domain().isAnchored()) {
            return path;
        }
        int fixed = 0;
        for (int place = 1; place < path.size(); place++) {
            Cert ca = path.get(place);
            if ((presence.isPresent() && presence.get().fixes(ca))
                    || claim.signed().contains(path.get(place - 1))) {
                fixed = place;
            }
        }
        return path.subList(0, fixed + 1);
    }
}
