package org.vouchsafe.server.node;

import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Where a server's keys may be ML-DSA. Each rule gives the credential back, or throws a {@link MalformedException}. */
public final class KeyRules {
    private KeyRules() {}

    /** For a key that TLS uses, or that issues certificates for TLS. */
    public static Credential classical(Credential credential) {
        for (Cert each : credential.chain()) {
            if (each.key().isPostQuantum() || isSignedWithMlDsa(each)) {
                throw new MalformedException(
                        each + " uses ML-DSA, which TLS here cannot. Only a key that signs vouchers may");
            }
        }
        return credential;
    }

    /** The signatures are looked at too, since a file may lack the root. */
    static Credential forVouchers(Credential signer) {
        if (!signer.certificate().key().isPostQuantum()) {
            return signer;
        }
        for (Cert each : signer.chain()) {
            if (!each.key().isPostQuantum() || !isSignedWithMlDsa(each)) {
                throw new MalformedException(
                        "the ML-DSA signer " + signer.certificate() + " is under the classical CA "
                                + SafeText.quoted(each.issuer().toString())
                                + ", which undoes its protection. It needs ML-DSA up to the root, as `masa key create` makes it");
            }
        }
        return signer;
    }

    /** For a key whose devices trust this root alone. */
    public static Credential under(Cert root, Credential signer) {
        if (signer.chain().stream().noneMatch(each -> each.isSignedBy(root))) {
            throw new MalformedException(signer.certificate() + " is not under " + root + ", which the devices trust");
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
