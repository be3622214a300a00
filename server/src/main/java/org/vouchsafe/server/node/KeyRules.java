package org.vouchsafe.server.node;

import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Rules for which of a server's keys may be ML-DSA. Each rule returns the credential, or throws a
 * {@link MalformedException}.
 */
public final class KeyRules {
    private KeyRules() {}

    /** For a key that TLS uses, or that issues certificates for TLS. */
    public static Credential classical(Credential credential) {
        for (Cert each : credential.chain()) {
            if (each.key().isPostQuantum() || isSignedWithMlDsa(each)) {
                throw new MalformedException(each + " uses ML-DSA, which this server's TLS does not"
                        + " support. Only a voucher signing key may use ML-DSA");
            }
        }
        return credential;
    }

    /**
     * The certificates' signature algorithms are checked as well as their keys, because a file may not include the
     * root.
     */
    static Credential forVouchers(Credential signer) {
        if (!signer.certificate().key().isPostQuantum()) {
            return signer;
        }
        for (Cert each : signer.chain()) {
            if (!each.key().isPostQuantum() || !isSignedWithMlDsa(each)) {
                throw new MalformedException(
                        "the ML-DSA signer " + signer.certificate() + " chains to the classical CA "
                                + SafeText.quoted(each.issuer().toString())
                                + ", which defeats its post-quantum protection. The whole chain must use"
                                + " ML-DSA up to the root; `masa key create` generates such a chain");
            }
        }
        return signer;
    }

    /** Requires the signer to chain to this root, for devices that trust no other. */
    public static Credential under(Cert root, Credential signer) {
        if (signer.chain().stream().noneMatch(each -> each.isSignedBy(root))) {
            throw new MalformedException(
                    signer.certificate() + " does not chain to " + root + ", which the devices trust");
        }
        return signer;
    }

    private static boolean isSignedWithMlDsa(Cert certificate) {
        return certificate
                .signatureAlgorithm()
                .filter(algorithm -> algorithm.keyType().isPostQuantum())
                .isPresent();
    }
}
