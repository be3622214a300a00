package org.vouchsafe.server.http;

import java.util.Optional;

/** Gathers bytes into lines that end with CRLF, and with nothing else (RFC 9112 section 2.2). */
final class Lines {
    private final StringBuilder line = new StringBuilder();
    private final String what;
    private final int maxBytes;
    private int bytes;
    private boolean afterCr;

    /** The limit is for all the lines together. */
    Lines(String what, int maxBytes) {
        this.what = what;
        this.maxBytes = maxBytes;
    }

    /** Returns the completed line if this byte ends one. Throws an {@link HttpError}. */
    Optional<String> add(byte next) {
        if (++bytes > maxBytes) {
            throw new HttpError(400, what + " is longer than " + maxBytes + " bytes");
        } else if (afterCr != (next == '\n')) {
            throw new HttpError(400, what + " has a CR or an LF that is not part of a CRLF");
        }
        afterCr = next == '\r';
        if (next == '\n') {
            String whole = line.toString();
            line.setLength(0);
            return Optional.of(whole);
        } else if (!afterCr) {
            line.append((char) (next & 0xff));
        }
        return Optional.empty();
    }

    /** The number of bytes added so far. */
    int bytes() {
        return bytes;
    }
}
