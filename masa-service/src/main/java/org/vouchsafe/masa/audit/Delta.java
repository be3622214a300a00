package org.vouchsafe.masa.audit;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.StoreException;

/**
 * Writes bytes as their difference from a template. It is a series of steps, each of three numbers and some bytes: how
 * many bytes follow as they are, those bytes, and then where and how much to copy from the template. A number is in
 * groups of seven bits, lowest first. Deflate with a dictionary does as well, but costs a third of a P-256 verification
 * to set up each time.
 */
final class Delta {
    /** A voucher may have far less. But a database of format version 1 can hold one that pins a certificate of 6 MB. */
    private static final int MAX_BYTES = 32 << 20;

    private static final int WINDOW = Long.BYTES;
    private static final int FEWEST_STARTS = 1 << 11;
    private static final int MOST_STARTS = 1 << 16;

    private final byte[] template;

    /**
     * For each hash of a window of the template, the offset of the first such window. With too few slots, the
     * template's later parts would never be found.
     */
    private final int[] starts;

    Delta(Bytes template) {
        this.template = template.toArray();
        starts = new int[Math.max(FEWEST_STARTS, Math.min(MOST_STARTS, Integer.highestOneBit(template.length())))];
        ByteBuffer windows = ByteBuffer.wrap(this.template);
        for (int at = template.length() - WINDOW; at >= 0; at--) {
            starts[hash(windows, at)] = at;
        }
    }

    int weight() {
        return template.length + Integer.BYTES * starts.length;
    }

    Bytes of(Bytes content) {
        byte[] bytes = content.toArray();
        ByteBuffer windows = ByteBuffer.wrap(bytes);
        ByteArrayOutputStream steps = new ByteArrayOutputStream(256);
        int written = 0;
        int at = 0;
        while (at + WINDOW <= bytes.length) {
            int from = starts[hash(windows, at)];
            int mismatch = Arrays.mismatch(bytes, at, bytes.length, template, from, template.length);
            int same = mismatch < 0 ? bytes.length - at : mismatch;
            if (same >= WINDOW) {
                step(steps, Arrays.copyOfRange(bytes, written, at), from, same);
                written = at + same;
            }
            at = Math.max(at + 1, written);
        }
        step(steps, Arrays.copyOfRange(bytes, written, bytes.length), 0, 0);
        return Bytes.of(steps.toByteArray());
    }

    static Bytes apply(Bytes template, Bytes difference) {
        byte[] source = template.toArray();
        ByteBuffer steps = ByteBuffer.wrap(difference.toArray());
        ByteArrayOutputStream content = new ByteArrayOutputStream(source.length);
        try {
            do {
                int literal = number(steps);
                content.write(steps.array(), steps.position(), literal);
                steps.position(steps.position() + literal);
                content.write(source, number(steps), number(steps));
                Objects.checkIndex(content.size(), MAX_BYTES);
            } while (steps.hasRemaining());
        } catch (IndexOutOfBoundsException | BufferUnderflowException e) {
            throw new StoreException("a stored voucher or its template is damaged", e);
        }
        return Bytes.of(content.toByteArray());
    }

    private static void step(ByteArrayOutputStream steps, byte[] literal, int from, int length) {
        number(steps, literal.length);
        steps.writeBytes(literal);
        number(steps, from);
        number(steps, length);
    }

    private static void number(ByteArrayOutputStream steps, int value) {
        int rest = value;
        for (; rest > 0x7f; rest >>>= 7) {
            steps.write(rest | 0x80);
        }
        steps.write(rest);
    }

    private static int number(ByteBuffer steps) {
        int value = 0;
        for (int shift = 0, group = -1; group < 0; shift += 7) {
            group = steps.get();
            value |= (group & 0x7f) << shift;
        }
        return value;
    }

    private int hash(ByteBuffer windows, int at) {
        return (int) ((windows.getLong(at) * 0x9E3779B97F4A7C15L)
                >>> (Long.SIZE - Integer.numberOfTrailingZeros(starts.length)));
    }
}
