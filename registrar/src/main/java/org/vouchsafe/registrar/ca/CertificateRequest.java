package org.vouchsafe.registrar.ca;

import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * A request for a certificate, whose sender has proved that it holds the key. The key is all that a CA of ours takes from it.
 *
 * @param subject as it was asked for
 * @param original as it came, for an upstream CA
 * @param onceOnly names a request that can be replayed, as one that an agent carries can. It gets one certificate, ever
 * @param sender the IDevID or LDevID that its device has shown
 */
public record CertificateRequest(
        VerifyingKey key,
        Name subject,
        Protocol protocol,
        Bytes original,
        Optional<Bytes> onceOnly,
        Optional<Cert> sender) {
    /** Whichever way a request comes. Its key and its subject are stored. */
    public static final int MAX_BYTES = 32 * 1024;

    /** What the original is. */
    public enum Protocol {
        PKCS10,
        CMP
    }

    /** Reads what {@link Csr#read} does, within {@link #MAX_BYTES}. */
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
