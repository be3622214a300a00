package org.vouchsafe.crypto;

import java.util.List;
import java.util.stream.Collectors;

/**
 * Certificates of which each was issued by the next, and which together pass the rules of RFC 5280 section 6. Only a
 * {@link PathBuilder} makes one.
 */
public final class VerifiedPath {
    private final List<Cert> certificates;
    private final boolean anchored;

    VerifiedPath(List<Cert> certificates, boolean anchored) {
        this.certificates = List.copyOf(certificates);
        this.anchored = anchored;
    }

    /** From the end entity upwards. */
    public List<Cert> certificates() {
        return certificates;
    }

    public Cert leaf() {
        return certificates.get(0);
    }

    /** The leaf's issuer, or the leaf itself if it stands alone. */
    public Cert issuer() {
        return certificates.get(Math.min(1, certificates.size() - 1));
    }

    public Cert top() {
        return certificates.get(certificates.size() - 1);
    }

    /** Whether {@link #top} is a trust anchor. If it is not, the path shows consistency and never identity. */
    public boolean isAnchored() {
        return anchored;
    }

    /**
     * This path, as that of a voucher's signer. Whoever broke a classical key above an ML-DSA one could certify a signer of their own.
     *
     * @throws VerificationException if the leaf has an ML-DSA key and one of the others has not
     */
    public VerifiedPath requireNoClassicalIssuer() {
        for (Cert issuer : certificates) {
            if (leaf().key().isPostQuantum() && !issuer.key().isPostQuantum()) {
                throw new VerificationException("the ML-DSA signer " + leaf() + " is under " + issuer + ", whose "
                        + issuer.key() + " undoes its protection. It needs ML-DSA up to the root");
            }
        }
        return this;
    }

    @Override
    public String toString() {
        return certificates.stream().map(Cert::toString).collect(Collectors.joining(" < "));
    }
}
