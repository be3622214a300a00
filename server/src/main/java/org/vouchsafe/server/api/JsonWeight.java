package org.vouchsafe.server.api;

import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.HttpError;

/** Estimates the heap that JSON takes once parsed, which for tiny values is forty times its length. */
final class JsonWeight {
    /** Enough for an order of 100,000 devices, each with its product and issuer. */
    static final long MAX_BYTES = 96L << 20;

    private static final int BYTES_A_VALUE = 150;
    private static final int BYTES_AN_OBJECT = 250;

    private JsonWeight() {}

    /** Returns the estimate in bytes, or throws 413 if it exceeds the limit. */
    static long of(Bytes json) {
        long weight = 2L * json.length();
        boolean inString = false;
        boolean escaped = false;
        for (byte c : json.toArray()) {
            if (inString) {
                inString = escaped || c != '"';
                escaped = !escaped && c == '\\';
            } else if (c == '"') {
                inString = true;
            } else if (c == ',' || c == '[' || c == '{') {
                weight += c == '{' ? BYTES_AN_OBJECT : BYTES_A_VALUE;
            }
        }
        if (weight > MAX_BYTES) {
            throw new HttpError(413, "the request body has too many JSON values. Split it into smaller requests");
        }
        return weight;
    }
}
