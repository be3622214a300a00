package org.vouchsafe.masa.transparency;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Sql;

/**
 * The tree's hashes in the database, 256 to a row at every eighth height. The rest are computed when they are needed.
 */
final class Tiles implements Merkle.Subtrees {
    private static final int HEIGHT = 8;
    private static final int WIDTH = 1 << HEIGHT;
    private static final int HASH_BYTES = 32;

    private final Sql sql;

    Tiles(Sql sql) {
        this.sql = sql;
    }

    @Override
    public Bytes hash(long start, long size) {
        int height = Long.numberOfTrailingZeros(size);
        int level = height / HEIGHT;
        return Merkle.combine(range(level, start >> (level * HEIGHT), 1 << (height % HEIGHT)));
    }

    /** Hashes of one level; a {@link VerificationException} if the database lacks any. */
    List<Bytes> range(int level, long start, int count) {
        List<Bytes> hashes = new ArrayList<>(count);
        while (hashes.size() < count) {
            long next = start + hashes.size();
            List<Bytes> tile = read(level, next / WIDTH);
            int offset = (int) (next % WIDTH);
            if (offset >= tile.size()) {
                throw new VerificationException("the tree lacks the hash of leaf " + (next << (level * HEIGHT)));
            }
            hashes.addAll(tile.subList(offset, Math.min(tile.size(), offset + count - hashes.size())));
        }
        return hashes;
    }

    /** Adds hashes to a level that has {@code present} so far, and carries each tile that fills up to the level above. */
    void append(int level, long present, List<Bytes> hashes) {
        List<Bytes> all = new ArrayList<>(range(level, present - present % WIDTH, (int) (present % WIDTH)));
        all.addAll(hashes);
        List<Bytes> carried = new ArrayList<>();
        for (int from = 0; from < all.size(); from += WIDTH) {
            List<Bytes> tile = all.subList(from, Math.min(from + WIDTH, all.size()));
            ByteBuffer joined = ByteBuffer.allocate(tile.size() * HASH_BYTES);
            tile.forEach(hash -> joined.put(hash.toArray()));
            long id = idOf(level, (present + from) / WIDTH);
            sql.update("DELETE FROM tree_tile WHERE id = ?", id);
            sql.update("INSERT INTO tree_tile (id, hashes) VALUES (?, ?)", id, Bytes.of(joined.array()));
            if (tile.size() == WIDTH) {
                carried.add(Merkle.combine(tile));
            }
        }
        if (!carried.isEmpty()) {
            append(level + 1, present / WIDTH, carried);
        }
    }

    private List<Bytes> read(int level, long index) {
        Bytes joined = sql.first(
                        "SELECT hashes FROM tree_tile WHERE id = ?", row -> row.bytes("hashes"), idOf(level, index))
                .orElse(Bytes.EMPTY);
        return IntStream.range(0, joined.length() / HASH_BYTES)
                .mapToObj(i -> joined.slice(i * HASH_BYTES, (i + 1) * HASH_BYTES))
                .toList();
    }

    private static long idOf(int level, long index) {
        return ((long) level << 48) + index;
    }
}
