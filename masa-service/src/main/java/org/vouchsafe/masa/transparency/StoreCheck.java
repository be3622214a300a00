package org.vouchsafe.masa.transparency;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.LogLeaf;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.store.Sql;

/**
 * Rebuilds the whole tree from the records themselves, and compares it with the stored hashes and to signed
 * checkpoints.
 */
public final class StoreCheck {
    private final Sql sql;
    private final Tiles tiles;
    private final List<RecordKind> kinds;
    private final Map<RecordKind, Long> reached = new EnumMap<>(RecordKind.class);
    /** The roots of the complete subtrees so far, smallest first. */
    private final Deque<Bytes> frontier = new ArrayDeque<>();

    private long size;

    private StoreCheck(Sql sql) {
        this.sql = sql;
        tiles = new Tiles(sql);
        kinds = RecordKind.in(sql);
    }

    /** What was found intact. */
    public record Report(long vouchers, long events, long changes, long size, Bytes root) {}

    /**
     * Throws a {@link VerificationException} that identifies the first bad record. The queries must run in one database
     * snapshot.
     */
    public static Report run(Sql sql, List<Checkpoint> signed) {
        StoreCheck check = new StoreCheck(sql);
        long size = Sequencer.size(sql);
        while (check.size < size) {
            check.add(check.nextRange());
        }
        for (RecordKind kind : check.kinds) {
            if (kind.count(sql) != kind.lastId(sql)) {
                throw new VerificationException(
                        "the ids of the " + Values.word(kind) + " records have a gap, or one too many");
            }
            // A range that the tree lacks would keep its records out of the tree for good.
            if (check.size != size || LeafRange.lastIdOf(sql, kind) != check.reached.getOrDefault(kind, 0L)) {
                throw new VerificationException("some records are marked as leaves, but the tree does not have them");
            }
        }
        Merkle stored = new Merkle(check.tiles);
        for (Checkpoint checkpoint : signed) {
            if (checkpoint.size() > size || !stored.root(checkpoint.size()).equals(checkpoint.root())) {
                throw new VerificationException(
                        "the first " + checkpoint.size() + " records differ from those of a signed checkpoint"
                                + (checkpoint.size() > size ? ": there are only " + size : ""));
            }
        }
        return new Report(
                check.reached.getOrDefault(RecordKind.VOUCHER, 0L),
                check.reached.getOrDefault(RecordKind.EVENT, 0L),
                check.reached.getOrDefault(RecordKind.ADMIN_EVENT, 0L),
                size,
                stored.root(size));
    }

    private LeafRange nextRange() {
        return kinds.stream()
                .flatMap(kind -> LeafRange.holding(sql, kind, reached.getOrDefault(kind, 0L) + 1).stream())
                .filter(range ->
                        range.position() == size && range.firstId() == reached.getOrDefault(range.kind(), 0L) + 1)
                .filter(range -> range.lastId() - range.firstId() < LeafRange.MAX_LENGTH)
                .findFirst()
                .orElseThrow(() -> new VerificationException("no record is accounted for at leaf " + size));
    }

    private void add(LeafRange range) {
        List<LogLeaf> records = range.kind().leaves(sql, range.firstId(), range.lastId());
        List<Bytes> stored = tiles.range(0, size, range.length());
        for (int i = 0; i < range.length(); i++) {
            String name = Values.word(range.kind()) + " " + (range.firstId() + i);
            if (i >= records.size() || records.get(i).id() != range.firstId() + i) {
                throw new VerificationException(name + " has been removed");
            } else if (!Merkle.leafHash(records.get(i).encoded()).equals(stored.get(i))) {
                throw new VerificationException(name + " has been altered or moved");
            }
            push(stored.get(i));
        }
        if (range.kind() == RecordKind.VOUCHER) {
            RecordKind.firstDamagedVoucher(sql, range.firstId(), range.lastId()).ifPresent(id -> {
                throw new VerificationException("the bytes of voucher " + id + " have been altered");
            });
        }
        reached.put(range.kind(), range.lastId());
    }

    /** Each subtree that a leaf completes is compared with the stored one, wherever its height has tiles. */
    private void push(Bytes leafHash) {
        Bytes hash = leafHash;
        size++;
        for (int height = 1; height <= Long.numberOfTrailingZeros(size); height++) {
            hash = Merkle.nodeHash(frontier.pop(), hash);
            long width = 1L << height;
            if (height % 8 == 0 && !tiles.hash(size - width, width).equals(hash)) {
                throw new VerificationException("the stored hash over the leaves from " + (size - width) + " to "
                        + (size - 1) + " does not match them");
            }
        }
        frontier.push(hash);
    }
}
