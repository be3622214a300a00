package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Function;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Primitive;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Reads and writes ASN.1 with Bouncy Castle, and reports every parsing failure as a {@link MalformedException}. */
public final class Der {
    private Der() {}

    /**
     * Parses exactly one value and interprets it. Bouncy Castle bounds the nesting, and reports a wrong structure
     * with assorted unchecked exceptions, so all interpretation of untrusted ASN.1 belongs inside {@code reader}.
     *
     * @param what what the bytes should be, such as "an X.509 certificate"
     */
    public static <T> T read(Bytes encoded, String what, Function<ASN1Primitive, T> reader) {
        try {
            return reader.apply(requireNonNull(ASN1Primitive.fromByteArray(encoded.toArray())));
        } catch (MalformedException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new MalformedException("not " + what + ": the ASN.1 is malformed, truncated or of another type", e);
        }
    }

    /** Encodes with definite lengths, keeping the order in which a parsed value arrived. */
    public static Bytes write(ASN1Encodable value) {
        try {
            return Bytes.of(value.toASN1Primitive().getEncoded(ASN1Encoding.DL));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
