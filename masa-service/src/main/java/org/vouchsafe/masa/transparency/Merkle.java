package org.vouchsafe.masa.transparency;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;

/** The tree of RFC 6962 section 2.1: its hashes and proofs, and how a proof is verified. */
public final class Merkle {
    private static final Bytes LEAF = Bytes.fromHex("00");
    private static final Bytes NODE = Bytes.fromHex("01");

    private final Subtrees subtrees;

    /** The hashes of complete subtrees. */
    interface Subtrees {
        /** That of the {@code size} leaves from {@code start}; the size is a power of two, and divides the start. */
        Bytes hash(long start, long size);
    }

    Merkle(Subtrees subtrees) {
        this.subtrees = subtrees;
    }

    public static Bytes leafHash(Bytes leaf) {
        return LEAF.concat(leaf).sha256();
    }

    static Bytes nodeHash(Bytes left, Bytes right) {
        return NODE.concat(left).concat(right).sha256();
    }

    /** The root over hashes whose number is a power of two. */
    static Bytes combine(List<Bytes> hashes) {
        int half = hashes.size() / 2;
        return half == 0
                ? hashes.get(0)
                : nodeHash(combine(hashes.subList(0, half)), combine(hashes.subList(half, hashes.size())));
    }

    Bytes root(long size) {
        return size == 0 ? Bytes.EMPTY.sha256() : hash(0, size);
    }

    /** From the leaf upwards. */
    List<Bytes> inclusion(long index, long size) {
        Deque<Bytes> proof = new ArrayDeque<>();
        long start = 0;
        long end = size;
        while (end - start > 1) {
            long middle = split(start, end);
            proof.addFirst(index < middle ? hash(middle, end) : hash(start, middle));
            start = index < middle ? start : middle;
            end = index < middle ? middle : end;
        }
        return List.copyOf(proof);
    }

    List<Bytes> consistency(long older, long newer) {
        Deque<Bytes> proof = new ArrayDeque<>();
        long start = 0;
        long end = newer;
        while (older > 0 && end != older) {
            long middle = split(start, end);
            proof.addFirst(older <= middle ? hash(middle, end) : hash(start, middle));
            start = older <= middle ? start : middle;
            end = older <= middle ? middle : end;
        }
        if (start > 0) {
            proof.addFirst(hash(start, end));
        }
        return List.copyOf(proof);
    }

    public static boolean includes(Checkpoint tree, long index, Bytes leafHash, List<Bytes> proof) {
        return index >= 0
                && index < tree.size()
                && climb(0, tree.size(), index, leafHash, proof).equals(Optional.of(tree.root()));
    }

    /** Whether the newer tree starts with all the leaves of the older. */
    public static boolean grew(Checkpoint older, Checkpoint newer, List<Bytes> proof) {
        if (older.size() == 0 || older.size() > newer.size()) {
            return older.size() == 0 && proof.isEmpty();
        }
        return bothRoots(0, newer.size(), older, proof).equals(Optional.of(List.of(older.root(), newer.root())));
    }

    private static Optional<Bytes> climb(long start, long end, long index, Bytes leafHash, List<Bytes> proof) {
        if (end - start == 1 || proof.isEmpty()) {
            return Optional.of(leafHash).filter(hash -> end - start == 1 && proof.isEmpty());
        }
        long middle = split(start, end);
        Bytes sibling = proof.get(proof.size() - 1);
        List<Bytes> rest = proof.subList(0, proof.size() - 1);
        return index < middle
                ? climb(start, middle, index, leafHash, rest).map(left -> nodeHash(left, sibling))
                : climb(middle, end, index, leafHash, rest).map(right -> nodeHash(sibling, right));
    }

    /** The hashes that the proof implies for this range: of its part within the older tree, and of all of it. */
    private static Optional<List<Bytes>> bothRoots(long start, long end, Checkpoint older, List<Bytes> proof) {
        if (end == older.size()) {
            List<Bytes> given = start == 0
                    ? Stream.concat(Stream.of(older.root()), proof.stream()).toList()
                    : proof;
            return given.size() == 1 ? Optional.of(List.of(given.get(0), given.get(0))) : Optional.empty();
        } else if (proof.isEmpty()) {
            return Optional.empty();
        }
        long middle = split(start, end);
        Bytes sibling = proof.get(proof.size() - 1);
        List<Bytes> rest = proof.subList(0, proof.size() - 1);
        return older.size() <= middle
                ? bothRoots(start, middle, older, rest)
                        .map(left -> List.of(left.get(0), nodeHash(left.get(1), sibling)))
                : bothRoots(middle, end, older, rest)
                        .map(right -> List.of(nodeHash(sibling, right.get(0)), nodeHash(sibling, right.get(1))));
    }

    private Bytes hash(long start, long end) {
        return Long.bitCount(end - start) == 1
                ? subtrees.hash(start, end - start)
                : nodeHash(hash(start, split(start, end)), hash(split(start, end), end));
    }

    /** After the largest power of two that is less than the range's size. */
    private static long split(long start, long end) {
        return start + Long.highestOneBit(end - start - 1);
    }
}
