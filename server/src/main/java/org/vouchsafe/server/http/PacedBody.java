package org.vouchsafe.server.http;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;

/**
 * A request body that a worker blocks on. Reading fails once the total wait exceeds an initial allowance plus the time
 * that a slow link would need for the bytes so far.
 */
final class PacedBody extends FilterInputStream {
    private static final long NANOS_FOR_A_BYTE = Duration.ofSeconds(1).toNanos() / 8192;

    private long nanosLeft;

    PacedBody(InputStream body, Duration start) {
        super(body);
        nanosLeft = start.toNanos();
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        long start = System.nanoTime();
        int count = in.read(buffer, offset, length);
        nanosLeft += Math.max(0, count) * NANOS_FOR_A_BYTE - (System.nanoTime() - start);
        if (nanosLeft < 0) {
            throw new IOException("the body is arriving too slowly");
        }
        return count;
    }
}
