package org.vouchsafe.crypto;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Recognizes a binary file that was handled as text. What that loses cannot be had back, so it is only explained. */
final class Mangling {
    /** What becomes of the first byte of DER, and of COSE. */
    private static final Pattern START = Pattern.compile("[0?\\u0484\\u00d2\\u2565\\ufffd]");

    private static final int EXAMINED = 4096;
    private static final int SHORTEST = 100;
    private static final int FEWEST_CONTROLS = 3;

    private Mangling() {}

    /** Whether it has a binary file's control characters and yet is well-formed text, as no key or signature is. */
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

    /** Whether it would be one whole value without the carriage return before each line feed. */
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
        return new MalformedException("it is a binary file that was mangled: " + cause
                + ". Fetch it again in binary mode, or have it sent as PEM or base64");
    }
}
