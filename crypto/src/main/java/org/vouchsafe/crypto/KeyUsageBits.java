package org.vouchsafe.crypto;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.x509.Extension;

/**
 * Every bit that is set in a certificate's key usage (RFC 5280 section 4.2.1.3).
 *
 * @param named the bits that have a name
 * @param unknown the other bits, each as {@code unknown-N}, where N is its position
 */
public record KeyUsageBits(List<String> named, List<String> unknown) {
    private static final List<String> NAMES = List.of(
            "digital-signature",
            "non-repudiation",
            "key-encipherment",
            "data-encipherment",
            "key-agreement",
            "key-cert-sign",
            "crl-sign",
            "encipher-only",
            "decipher-only");

    /** Returns empty if the certificate has no key usage extension, in which case its usage is unrestricted. */
    public static Optional<KeyUsageBits> of(Cert certificate) {
        return certificate.extension(Extension.keyUsage).map(value -> {
            byte[] octets =
                    Der.read(value, "a key usage", ASN1BitString::getInstance).getBytes();
            int[] set = IntStream.range(0, 8 * octets.length)
                    .filter(bit -> (octets[bit / 8] & (0x80 >> (bit % 8))) != 0)
                    .toArray();
            return new KeyUsageBits(
                    IntStream.of(set)
                            .filter(bit -> bit < NAMES.size())
                            .mapToObj(NAMES::get)
                            .toList(),
                    IntStream.of(set)
                            .filter(bit -> bit >= NAMES.size())
                            .mapToObj(bit -> "unknown-" + bit)
                            .toList());
        });
    }
}
