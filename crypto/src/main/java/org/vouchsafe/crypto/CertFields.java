package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.ASN1UTCTime;
import org.bouncycastle.asn1.x509.Time;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Parses the certificate fields that some CAs encode incorrectly, in cases where the meaning is still unambiguous. */
final class CertFields {
    private static final Pattern TIME = Pattern.compile("\\d{14}(\\.\\d{1,9})?Z");
    /** No ASN.1 string starts with a printable byte. */
    private static final Pattern PRINTABLE = Pattern.compile("[!-~]++");

    private CertFields() {}

    /**
     * Parses UTCTime or GeneralizedTime (RFC 5280 section 4.1.2.5), because Bouncy Castle's conversion is slow.
     * Fractions of a second are dropped.
     */
    static Instant instant(Time time) {
        Bytes encoded = Der.write(time);
        String written = encoded.slice(2, encoded.length()).text();
        String century = written.charAt(0) < '5' ? "20" : "19";
        String text = time.toASN1Primitive() instanceof ASN1UTCTime ? century + written : written;
        if (!TIME.matcher(text).matches()) {
            throw new MalformedException(
                    "the validity date " + SafeText.quoted(written) + " is not a UTC time with seconds");
        }
        IntUnaryOperator two = at -> Integer.parseUnsignedInt(text, at, at + 2, 10);
        return LocalDate.of(two.applyAsInt(0) * 100 + two.applyAsInt(2), two.applyAsInt(4), two.applyAsInt(6))
                .atTime(two.applyAsInt(8), two.applyAsInt(10), two.applyAsInt(12))
                .toInstant(ZoneOffset.UTC);
    }

    /** Accepts an ASN.1 string, or the bare text without the ASN.1 tag and length. */
    static String masaUri(Bytes value) {
        String bare = new String(value.toArray(), ISO_8859_1);
        if (PRINTABLE.matcher(bare).matches()) {
            return bare;
        }
        return Der.read(value, "a MASA URI", text -> ((ASN1String) text).getString());
    }
}
