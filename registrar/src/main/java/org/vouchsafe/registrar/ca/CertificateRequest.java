package org.vouchsafe.registrar.ca;

import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * A certificate request whose sender has proved possession of the key. The registrar's own CAs use only the key from
 * it.
 *
 * @param subject the requested subject
 * @param original the request as received, for forwarding to an upstream CA
 * @param onceOnly identifies a request that could be replayed, such as a request carried by an agent. At most one
 *     certificate is ever issued for it
 * @param sender the IDevID or LDevID with which the device authenticated
 */
public record CertificateRequest(
        VerifyingKey key,
        Name subject,
        Protocol protocol,
        Bytes original,
        Optional<Bytes> onceOnly,
        Optional<Cert> sender) {
    /** The size limit for a request in any protocol, since its key and subject are stored. */
    public static final int MAX_BYTES = 32 * 1024;

    /** The format of {@code original}. */
    public enum Protocol {
        PKCS10,
        CMP
    }

    /** Parses the same input as {@link Csr#read}, up to {@link #MAX_BYTES}. */
    public static CertificateRequest pkcs10(Bytes encoded) {
        if (encoded.length() > MAX_BYTES) {
            throw new MalformedException("the certification request is larger than " + MAX_BYTES / 1024 + " KiB");
        }
        Csr csr = Csr.read(encoded);
        if (csr.hasChallengePassword()) {
            throw new MalformedException(
                    "remove challengePassword from the request: EST uses it for tls-unique channel binding, which this registrar cannot verify");
        }
        return new CertificateRequest(
                csr.key(), csr.subject(), Protocol.PKCS10, csr.der(), Optional.empty(), Optional.empty());
    }

    /** From a CMP message whose proof of possession has been verified. */
    public static CertificateRequest cmp(VerifyingKey key, Name subject, Bytes message) {
        return new CertificateRequest(key, subject, Protocol.CMP, message, Optional.empty(), Optional.empty());
    }

    public CertificateRequest sentBy(Cert device) {
        return new CertificateRequest(key, subject, protocol, original, onceOnly, Optional.of(device));
    }

    public CertificateRequest usableOnce(Bytes name) {
        return new CertificateRequest(key, subject, protocol, original, Optional.of(name), sender);
    }
}
