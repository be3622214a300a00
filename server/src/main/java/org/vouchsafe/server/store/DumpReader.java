package org.vouchsafe.server.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Reads the items of a {@link Dump}. A row may be as large as the database allows, which {@link Cbor#read} would
 * refuse. So a row is read value by value, and its length prefix must agree with the lengths of the values. A corrupt
 * length therefore cannot cause a large allocation.
 */
final class DumpReader {
    /** For the head, a table's columns and the hash. */
    private static final int MAX_OTHER_BYTES = 64 * 1024;

    private static final int MAX_COLUMNS = 1000;

    // RFC 8949 sections 3.1 and 3.3.
    private static final int UNSIGNED = 0;
    private static final int NEGATIVE = 1;
    private static final int BYTES = 2;
    private static final int TEXT = 3;
    private static final int ARRAY = 4;
    private static final int FALSE = 0xf4;
    private static final int TRUE = 0xf5;
    private static final int NULL = 0xf6;

    private final DataInputStream in;
    private final MessageDigest digest = Dump.sha256();
    private int length;
    private int left;

    DumpReader(InputStream stream) {
        in = new DataInputStream(new BufferedInputStream(stream));
    }

    static MalformedException damaged() {
        return new MalformedException("the database dump is damaged or truncated");
    }

    /** Returns the next item. Empty at the end, once the final hash has been verified. */
    Optional<Item> next() throws IOException {
        try {
            length = in.readInt();
            left = length;
            in.mark(1);
            int type = in.readUnsignedByte() >> 5;
            in.reset();
            if (type == ARRAY) {
                return Optional.of(row());
            } else if (length <= 0 || length > MAX_OTHER_BYTES) {
                throw damaged();
            } else if (type == BYTES) {
                requireEnd();
                return Optional.empty();
            }
            return Optional.of(Cbor.read(Bytes.of(take(length))));
        } catch (EOFException | MalformedException e) {
            throw damaged();
        }
    }

    /** The length of the last item, in bytes. */
    int length() {
        return length;
    }

    private void requireEnd() throws IOException {
        Item expected = Item.of(Bytes.of(digest.digest()));
        if (!Cbor.read(Bytes.of(take(length))).equals(expected) || in.read() >= 0) {
            throw damaged();
        }
    }

    private Item row() throws IOException {
        long count = argument(octet());
        if (count > MAX_COLUMNS) {
            throw damaged();
        }
        List<Item> values = new ArrayList<>();
        while (values.size() < count) {
            values.add(value());
        }
        if (left != 0) {
            throw damaged();
        }
        return new Item.Array(values);
    }

    private Item value() throws IOException {
        int head = octet();
        if (head == NULL) {
            return new Item.Null();
        } else if (head == TRUE || head == FALSE) {
            return Item.of(head == TRUE);
        }
        return switch (head >> 5) {
            case UNSIGNED -> Item.of(argument(head));
            case NEGATIVE -> Item.of(-1 - argument(head));
            case BYTES -> Item.of(Bytes.of(take(argument(head))));
            case TEXT -> Item.of(new String(take(argument(head)), UTF_8));
            default -> throw damaged();
        };
    }

    private long argument(int head) throws IOException {
        int info = head & 0x1f;
        if (info < 24) {
            return info;
        } else if (info > 27) {
            throw damaged();
        }
        long value = 0;
        for (byte octet : take(1 << (info - 24))) {
            value = (value << 8) | (octet & 0xff);
        }
        if (value < 0) {
            throw damaged();
        }
        return value;
    }

    private int octet() throws IOException {
        return take(1)[0] & 0xff;
    }

    private byte[] take(long count) throws IOException {
        if (count > left) {
            throw damaged();
        }
        byte[] octets = in.readNBytes((int) count);
        if (octets.length < count) {
            throw damaged();
        }
        left -= octets.length;
        digest.update(octets);
        return octets;
    }
}
