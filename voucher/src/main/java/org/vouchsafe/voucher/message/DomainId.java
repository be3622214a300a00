package org.vouchsafe.voucher.message;

import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;

/** The domainID, which identifies a domain in the audit log (RFC 8995 section 5.8.2). */
public final class DomainId {
    private static final int TRUNCATED = 20;

    private DomainId() {}

    /**
     * The subject key identifier of the pinned certificate, or else the SHA-256 of its key. Anyone can copy a victim's
     * identifier into a certificate, so an identifier that is not derived from the key is treated as absent.
     */
    public static Bytes of(Cert pinned) {
        return pinned.subjectKeyId().filter(id -> derivesFrom(pinned.key(), id)).orElseGet(pinned.key()::fingerprint);
    }

    /** Whether {@code domainId} is an identifier that a MASA could have logged for this certificate. */
    public static boolean names(Bytes domainId, Cert own) {
        return own.subjectKeyId().equals(Optional.of(domainId)) || derivesFrom(own.key(), domainId);
    }

    /** The methods of RFC 5280 section 4.2.1.2 and RFC 7093 section 2. */
    private static boolean derivesFrom(VerifyingKey key, Bytes id) {
        Bytes sha1 = key.keyId();
        Bytes shortForm =
                Bytes.of(new byte[] {(byte) (0x40 | (sha1.at(12) & 0x0f))}).concat(sha1.slice(13, TRUNCATED));
        return id.equals(sha1)
                || id.equals(shortForm)
                || id.equals(key.spki().digest("SHA-1"))
                || Stream.of("SHA-256", "SHA-384", "SHA-512")
                        .anyMatch(hash -> id.equals(key.bits().digest(hash).slice(0, TRUNCATED))
                                || id.equals(key.spki().digest(hash)));
    }
}
