package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.voucher.KeyReference;
import org.vouchsafe.voucher.message.DomainId;

/**
 * What a voucher tells the pledge to trust.
 *
 * @param notAfter the latest expiry that a voucher with this pin may have
 */
record Pin(KeyReference reference, Bytes domainId, Instant notAfter) {
    /** Picks from the part of a verified path that may be pinned. A bare key is always the registrar's own. */
    static Pin choose(Product.PinPolicy policy, List<Cert> path) {
        Cert registrar = path.get(0);
        return switch (policy) {
            case REGISTRAR -> of(registrar);
            case ISSUING_CA -> of(path.get(Math.min(1, path.size() - 1)));
            case TOP_CA -> of(path.get(path.size() - 1));
            case PUBLIC_KEY -> of(registrar, new KeyReference.Key(registrar.key()));
            case PUBLIC_KEY_SHA256 ->
                of(registrar, new KeyReference.KeyHash(registrar.key().fingerprint()));
        };
    }

    static Pin of(Cert certificate) {
        return of(certificate, new KeyReference.Certificate(certificate));
    }

    Instant cap(Instant time) {
        return time.isAfter(notAfter) ? notAfter : time;
    }

    private static Pin of(Cert certificate, KeyReference reference) {
        return new Pin(reference, DomainId.of(certificate), certificate.notAfter());
    }
}
