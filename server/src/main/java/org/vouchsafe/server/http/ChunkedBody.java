package org.vouchsafe.server.http;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Decodes one body by RFC 9112 section 7.1. Extensions and trailers are checked and dropped: a trailer must not become
 * a header that no proxy has seen (RFC 9110 section 6.5.1).
 */
final class ChunkedBody {
    private static final int MAX_SIZE_LINE = 256;
    private static final int MAX_TRAILERS = 8192;
    private static final Pattern SIZE = Pattern.compile("0*(\\p{XDigit}{1,15})[ \\t]*+(?:;[\\t -~\\x80-\\xff]*+)?");

    private Lines lines = sizeLine();
    private long owed;
    private boolean afterData;
    private boolean inTrailers;
    private boolean ended;

    /**
     * Returns the decoded data from the bytes received so far, and leaves anything after the body unread. Throws an
     * {@link HttpError}.
     */
    byte[] decode(ByteBuffer input) {
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        while (input.hasRemaining() && !ended) {
            if (owed > 0) {
                byte[] part = new byte[(int) Math.min(owed, input.remaining())];
                input.get(part);
                data.writeBytes(part);
                owed -= part.length;
            } else {
                lines.add(input.get()).ifPresent(this::take);
            }
        }
        return data.toByteArray();
    }

    boolean hasEnded() {
        return ended;
    }

    private void take(String line) {
        if (inTrailers) {
            ended = line.isEmpty();
            RequestHead.fields(ended ? List.of() : List.of(line));
        } else if (afterData) {
            if (!line.isEmpty()) {
                throw new HttpError(400, "a chunk is longer than its declared size");
            }
            afterData = false;
            lines = sizeLine();
        } else {
            Matcher size = SIZE.matcher(line);
            if (!size.matches()) {
                throw new HttpError(400, "a chunk's size is not a hexadecimal number");
            }
            owed = Long.parseLong(size.group(1), 16);
            afterData = owed > 0;
            inTrailers = owed == 0;
            lines = inTrailers ? new Lines("the trailer section", MAX_TRAILERS) : sizeLine();
        }
    }

    private static Lines sizeLine() {
        return new Lines("the line before or after a chunk", MAX_SIZE_LINE);
    }
}
