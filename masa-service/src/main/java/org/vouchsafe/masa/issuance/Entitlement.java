package org.vouchsafe.masa.issuance;

import static org.vouchsafe.masa.issuance.Findings.demand;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifiedPath;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inventory.FirstClaim;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.Assertion;

/**
 * A domain's right to a device.
 *
 * @param pinnable the part of its path that may be pinned, from the end entity upwards
 * @param newClaim what has to be won before the voucher counts
 */
record Entitlement(Assertion assertion, List<Cert> pinnable, Optional<FirstClaim> newClaim) {
    /** Throws a {@link VerificationException} if the domain has no such right. */
    static Entitlement of(Claim claim) {
        return claim.subject().owner().isPresent() ? asOwner(claim) : asClaimant(claim);
    }

    /** The path ends at the owner's anchor, so nothing above it can be pinned. */
    private static Entitlement asOwner(Claim claim) {
        if (!claim.domain().isAnchored()) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN,
                    Check.OWNERSHIP,
                    "the device has an owner, and no valid path leads from "
                            + claim.domain().leaf() + " to an anchor of theirs",
                    VoucherRefusedException.Concern.STRANGER);
        }
        return new Entitlement(Assertion.VERIFIED, claim.domain().certificates(), Optional.empty());
    }

    private static Entitlement asClaimant(Claim claim) {
        Product product = claim.subject().product();
        demand(
                claim.nonce().isPresent(),
                () -> "a voucher without a nonce goes only to the device's owner, and it has none");
        demand(
                claim.presence().isPresent() || product.allowLogged(),
                () -> "without the pledge's request only the device's owner is served, and it has none");
        Assertion assertion = claim.presence().map(Claim.Presence::assertion).orElse(Assertion.LOGGED);
        List<Cert> path = asThePledgeSawIt(claim);
        return switch (product.claim()) {
            case OPEN -> new Entitlement(assertion, path, Optional.empty());
            case FIRST_CLAIM -> asFirstClaimant(claim, assertion, path);
            case OWNER_ONLY ->
                throw new VerificationException("this product is served only to owners, and the device has none");
        };
    }

    private static Entitlement asFirstClaimant(Claim claim, Assertion assertion, List<Cert> path) {
        Subject subject = claim.subject();
        Optional<FirstClaim> existing = subject.snapshot().claimOn(subject.id());
        if (existing.isEmpty()) {
            demand(claim.presence().isPresent(), () -> "a first claim needs the pledge's request");
            // A pledge that names a bare key has not vouched for the CA above it, which a relay could have swapped.
            Claim.Presence presence = claim.presence().get();
            int length = presence.lowestPin()
                    .map(ca -> path.indexOf(ca) + 1)
                    .orElse(presence.registrarSeen().isPresent() ? 2 : 1);
            List<Cert> upToIssuer = path.subList(0, Math.min(length, path.size()));
            Bytes domainKey = upToIssuer.get(upToIssuer.size() - 1).key().fingerprint();
            return new Entitlement(assertion, upToIssuer, Optional.of(new FirstClaim(subject.id(), domainKey)));
        }
        int holder = claim.domain().certificates().stream()
                .map(each -> each.key().fingerprint())
                .toList()
                .indexOf(existing.get().domainKey());
        if (holder < 0) {
            throw new VoucherRefusedException(
                    VoucherRefusedException.Kind.FORBIDDEN,
                    Check.OWNERSHIP,
                    "another domain claimed the device first, and it has not been released",
                    VoucherRefusedException.Concern.SECOND_DOMAIN);
        }
        return new Entitlement(assertion, path.subList(0, Math.min(holder + 1, path.size())), Optional.empty());
    }

    /**
     * Carried certificates are unsigned, so whoever holds a request can put the registrar's key under a CA of their
     * own. If the pledge signed a certificate that this path's CA did not issue, the registrar alone can be pinned.
     */
    private static List<Cert> asThePledgeSawIt(Claim claim) {
        VerifiedPath path = claim.domain();
        boolean agrees = claim.presence()
                .flatMap(Claim.Presence::registrarSeen)
                .map(seen -> path.certificates().contains(seen) || seen.isSignedBy(path.issuer()))
                .orElse(true);
        return agrees ? path.certificates() : List.of(path.leaf());
    }
}
