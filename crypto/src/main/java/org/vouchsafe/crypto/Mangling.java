package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Detects a binary file that was corrupted by being handled as text. The damage cannot be undone, so it is only
 * reported.
 */
final class Mangling {
    /** What the first byte of DER or COSE looks like after such a conversion. */
    private static final Pattern START = Pattern.compile("[0?\\u0484\\u00d2\\u2565\\ufffd]");

    private static final int EXAMINED = 4096;
    private static final int SHORTEST = 100;
    private static final int FEWEST_CONTROLS = 3;

    private Mangling() {}

    /**
     * Whether the content has the control characters of a binary file but is also well-formed text. A real key or
     * signature never is.
     */
    static boolean isRecoded(Bytes content) {
        Bytes start = content.slice(0, Math.min(EXAMINED, content.length()));
        String text = TextFiles.decode(start);
        if (text.length() < SHORTEST
                || !START.matcher(text).lookingAt()
                || text.chars().filter(c -> c >= 1 && c <= 8).count() < FEWEST_CONTROLS) {
            return false;
        }
        return !TextFiles.encodingOf(start)
                .newDecoder()
                .decode(ByteBuffer.wrap(start.toArray()), CharBuffer.allocate(EXAMINED), false)
                .isError();
    }

    /** Whether the content would be one valid ASN.1 value without the carriage return before each line feed. */
    static boolean hasConvertedLineEnds(Bytes content) {
        String octets = new String(content.toArray(), ISO_8859_1);
        try {
            Tlv.of(Bytes.of(octets.replace("\r\n", "\n").getBytes(ISO_8859_1)));
            return octets.contains("\r\n");
        } catch (MalformedException stillBroken) {
            return false;
        }
    }

    static MalformedException fault(String cause) {
        return new MalformedException("this binary file was corrupted: " + cause
                + ". Transfer it again in binary mode, or have it sent as PEM or base64");
    }
}
