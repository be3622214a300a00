package org.vouchsafe.voucher;

import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A reference to a key: a certificate, a public key or a key hash. A voucher uses one to pin a domain, and a pledge
 * uses one to identify the registrar that it is connected to.
 */
public sealed interface KeyReference {
    /** The SHA-256 of the key's SubjectPublicKeyInfo. */
    Bytes fingerprint();

    /** Whether the certificate is for the key referred to. */
    default boolean matches(Cert certificate) {
        return fingerprint().equals(certificate.key().fingerprint());
    }

    record Certificate(Cert certificate) implements KeyReference {
        @Override
        public Bytes fingerprint() {
            return certificate.key().fingerprint();
        }

        @Override
        public String toString() {
            return "the certificate " + certificate;
        }
    }

    record Key(VerifyingKey key) implements KeyReference {
        @Override
        public Bytes fingerprint() {
            return key.fingerprint();
        }

        @Override
        public String toString() {
            return "the key with SHA-256 " + fingerprint();
        }
    }

    record KeyHash(Bytes fingerprint) implements KeyReference {
        @Override
        public String toString() {
            return "the key hash " + fingerprint;
        }
    }
}
