package org.vouchsafe.crypto;

import java.util.List;
import java.util.stream.Collectors;

/**
 * A certification path in which each certificate was issued by the next, and which passes the rules of RFC 5280
 * section 6. Only a {@link PathBuilder} can create one.
 */
public final class VerifiedPath {
    private final List<Cert> certificates;
    private final boolean anchored;

    VerifiedPath(List<Cert> certificates, boolean anchored) {
        this.certificates = List.copyOf(certificates);
        this.anchored = anchored;
    }

    /** The certificates in order, starting with the leaf certificate. */
    public List<Cert> certificates() {
        return certificates;
    }

    public Cert leaf() {
        return certificates.get(0);
    }

    /** The issuer of the leaf certificate, or the leaf itself if it is the only certificate. */
    public Cert issuer() {
        return certificates.get(Math.min(1, certificates.size() - 1));
    }

    public Cert top() {
        return certificates.get(certificates.size() - 1);
    }

    /**
     * Whether {@link #top} is a trust anchor. If it is not, the path is only internally consistent and proves nothing
     * about identity.
     */
    public boolean isAnchored() {
        return anchored;
    }

    /**
     * Checks this path for use by a voucher signer, and returns it. An ML-DSA signer needs ML-DSA issuers, because an
     * attacker who broke a classical issuer's key could certify a signer of their own.
     *
     * @throws VerificationException if the leaf certificate has an ML-DSA key and one of its issuers does not
     */
    public VerifiedPath requireNoClassicalIssuer() {
        for (Cert issuer : certificates) {
            if (leaf().key().isPostQuantum() && !issuer.key().isPostQuantum()) {
                throw new VerificationException("the ML-DSA signer " + leaf() + " chains to " + issuer + ", whose "
                        + issuer.key() + " is not post-quantum. Every certificate up to the root needs an ML-DSA key");
            }
        }
        return this;
    }

    @Override
    public String toString() {
        return certificates.stream().map(Cert::toString).collect(Collectors.joining(" < "));
    }
}
