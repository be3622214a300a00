package org.vouchsafe.crypto;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Splits and joins ASN.1 values without interpreting them. This gives access to the exact bytes of a certificate or
 * signed part as they were received, without parsing and re-encoding them.
 */
public final class Tlv {
    public static final int SEQUENCE = 0x30;
    public static final int SET = 0x31;
    /** The constructed context-specific tag [0]. Add 1 for [1]. */
    public static final int CONTEXT = 0xa0;

    private static final int CONSTRUCTED = 0x20;
    private static final int INDEFINITE = 0x80;
    private static final int MAX_DEPTH = 16;

    private final Bytes source;
    private final int start;
    private final int contentStart;
    private final int contentEnd;
    private final int end;

    private Tlv(Bytes source, int start, int limit, int depth) {
        require(limit - start >= 2 && (source.at(start) & 0x1f) != 0x1f && depth <= MAX_DEPTH);
        this.source = source;
        this.start = start;
        int first = source.at(start + 1);
        int octets = first > INDEFINITE ? first - INDEFINITE : 0;
        contentStart = start + 2 + octets;
        require(octets <= 4 && contentStart <= limit && (first != INDEFINITE || (tag() & CONSTRUCTED) != 0));
        long length = first < INDEFINITE ? first : 0;
        for (int at = start + 2; at < contentStart; at++) {
            length = length << 8 | source.at(at);
        }
        require(length <= limit - contentStart);
        contentEnd =
                first == INDEFINITE ? endOfContents(source, contentStart, limit, depth) : contentStart + (int) length;
        end = first == INDEFINITE ? contentEnd + 2 : contentEnd;
    }

    /** Parses exactly one value, in BER or DER. */
    public static Tlv of(Bytes encoded) {
        Tlv value = new Tlv(encoded, 0, encoded.length(), 0);
        require(value.end == encoded.length());
        return value;
    }

    /** The value that starts at an offset, whatever follows it. */
    static Tlv at(Bytes source, int offset) {
        return new Tlv(source, offset, source.length(), 0);
    }

    /** Wraps already encoded values in a constructed DER value with this tag. */
    public static Bytes join(int tag, List<Bytes> parts) {
        int length = parts.stream().mapToInt(Bytes::length).sum();
        int octets = length < INDEFINITE ? 0 : (39 - Integer.numberOfLeadingZeros(length)) / 8;
        ByteBuffer out = ByteBuffer.allocate(2 + octets + length)
                .put((byte) tag)
                .put((byte) (octets == 0 ? length : INDEFINITE + octets));
        for (int shift = 8 * (octets - 1); shift >= 0; shift -= 8) {
            out.put((byte) (length >> shift));
        }
        parts.forEach(part -> out.put(part.toArray()));
        return Bytes.of(out.array());
    }

    public int tag() {
        return source.at(start);
    }

    public Bytes encoded() {
        return source.slice(start, end);
    }

    /**
     * The values inside this one. Throws a {@link MalformedException} if the tag is not the expected one, or the number
     * of values is out of bounds.
     */
    public List<Tlv> children(int expectedTag, int least, int most) {
        List<Tlv> children = new ArrayList<>();
        forEachChild(expectedTag, child -> {
            require(children.size() < most);
            children.add(child);
        });
        require(children.size() >= least);
        return children;
    }

    /** Checks the tag, and then visits each value inside this one without collecting them. */
    void forEachChild(int expectedTag, Consumer<Tlv> action) {
        require(tag() == expectedTag);
        int at = contentStart;
        while (at < contentEnd) {
            Tlv child = new Tlv(source, at, contentEnd, 0);
            action.accept(child);
            at = child.end;
        }
    }

    int length() {
        return end - start;
    }

    private static int endOfContents(Bytes source, int from, int limit, int depth) {
        int at = from;
        while (limit - at < 2 || source.at(at) != 0 || source.at(at + 1) != 0) {
            at = new Tlv(source, at, limit, depth + 1).end;
        }
        return at;
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new MalformedException("the ASN.1 is malformed, truncated or of another type");
        }
    }
}
