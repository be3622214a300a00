package org.vouchsafe.masa.transparency;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.store.Database;

@DisplayName("RFC 6962 section 2.1: the tree in tiles, held to the section's own recursive definitions")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class MerkleTest {
    private static final int SIZE = 65_536 + 300;

    private final List<Bytes> leaves = IntStream.range(0, SIZE)
            .mapToObj(i -> Bytes.utf8("\0leaf " + i).sha256())
            .toList();
    private final Map<List<Integer>, Bytes> known = new HashMap<>();
    private Database database;

    @BeforeAll
    void grow(@TempDir Path folder) {
        database = new Database(Database.embedded(folder), Masa.SCHEMA);
        List<Integer> steps = List.of(0, 1, 255, 256, 257, 700, 1024, 65_535, 65_537, SIZE);
        database.change(sql -> IntStream.range(1, steps.size())
                .forEach(i ->
                        new Tiles(sql).append(0, steps.get(i - 1), leaves.subList(steps.get(i - 1), steps.get(i)))));
    }

    @AfterAll
    void close() {
        database.close();
    }

    static IntStream sizes() {
        return IntStream.concat(
                IntStream.rangeClosed(1, 18),
                IntStream.of(255, 256, 257, 511, 512, 513, 1000, 65_535, 65_536, 65_537, SIZE));
    }

    @Test
    @DisplayName("a leaf is hashed after a zero byte, and the empty tree is the hash of nothing")
    void hashes() {
        assertThat(Merkle.leafHash(Bytes.utf8("leaf 0"))).isEqualTo(leaves.get(0));
        assertThat(stored(tree -> tree.root(0)).hex()).startsWith("e3b0c44298fc1c14");
    }

    @ParameterizedTest
    @MethodSource("sizes")
    @DisplayName("section 2.1.1: an audit path is the defined one, and proves only its own leaf at its own place")
    void inclusion(int size) {
        Checkpoint tree = checkpoint(size);
        assertThat(this.<Bytes>stored(merkle -> merkle.root(size))).isEqualTo(tree.root());
        sizes().filter(other -> other <= size).map(other -> other - 1).forEach(index -> {
            List<Bytes> proof = stored(merkle -> merkle.inclusion(index, size));
            assertThat(proof).isEqualTo(path(index, 0, size));
            assertThat(Merkle.includes(tree, index, leaves.get(index), proof)).isTrue();
            assertThat(Merkle.includes(tree, index + 1L, leaves.get(index), proof))
                    .isFalse();
            assertThat(Merkle.includes(tree, index, Bytes.EMPTY.sha256(), proof))
                    .isFalse();
            assertThat(spoiled(proof)).noneMatch(wrong -> Merkle.includes(tree, index, leaves.get(index), wrong));
        });
    }

    @ParameterizedTest
    @MethodSource("sizes")
    @DisplayName("section 2.1.2: a consistency proof is the defined one, and links only its own two trees")
    void consistency(int size) {
        Checkpoint newer = checkpoint(size);
        sizes().filter(other -> other <= size).forEach(from -> {
            Checkpoint older = checkpoint(from);
            List<Bytes> proof = stored(merkle -> merkle.consistency(from, size));
            assertThat(proof).isEqualTo(subproof(from, 0, size));
            assertThat(Merkle.grew(older, newer, proof)).isTrue();
            assertThat(Merkle.grew(newer, older, proof)).isEqualTo(from == size);
            assertThat(Merkle.grew(new Checkpoint("log", from, Bytes.EMPTY.sha256()), newer, proof))
                    .isFalse();
            assertThat(Merkle.grew(older, new Checkpoint("log", size, Bytes.EMPTY.sha256()), proof))
                    .isFalse();
            assertThat(spoiled(proof)).noneMatch(wrong -> Merkle.grew(older, newer, wrong));
        });
    }

    private <T> T stored(Function<Merkle, T> question) {
        return database.read(sql -> question.apply(new Merkle(new Tiles(sql))));
    }

    private Checkpoint checkpoint(int size) {
        return new Checkpoint("log", size, root(0, size));
    }

    /** With one hash too many, and with each hash in turn changed or left out. */
    private static List<List<Bytes>> spoiled(List<Bytes> proof) {
        List<List<Bytes>> all = new ArrayList<>(List.of(plus(proof, Bytes.EMPTY.sha256())));
        for (Bytes victim : proof) {
            all.add(proof.stream()
                    .map(hash -> hash.equals(victim) ? hash.sha256() : hash)
                    .toList());
            all.add(proof.stream().filter(hash -> !hash.equals(victim)).toList());
        }
        return all;
    }

    private Bytes root(int from, int to) {
        if (to - from > 1 && !known.containsKey(List.of(from, to))) {
            int middle = middle(from, to);
            known.put(
                    List.of(from, to),
                    Bytes.fromHex("01")
                            .concat(root(from, middle))
                            .concat(root(middle, to))
                            .sha256());
        }
        return known.getOrDefault(List.of(from, to), leaves.get(from));
    }

    private List<Bytes> path(int index, int from, int to) {
        if (to - from == 1) {
            return List.of();
        }
        int middle = middle(from, to);
        return index < middle
                ? plus(path(index, from, middle), root(middle, to))
                : plus(path(index, middle, to), root(from, middle));
    }

    private List<Bytes> subproof(int older, int from, int to) {
        if (older == to) {
            return from == 0 ? List.of() : List.of(root(from, to));
        }
        int middle = middle(from, to);
        return older <= middle
                ? plus(subproof(older, from, middle), root(middle, to))
                : plus(subproof(older, middle, to), root(from, middle));
    }

    private static int middle(int from, int to) {
        int power = 1;
        while (2 * power < to - from) {
            power *= 2;
        }
        return from + power;
    }

    private static List<Bytes> plus(List<Bytes> proof, Bytes hash) {
        return Stream.concat(proof.stream(), Stream.of(hash)).toList();
    }
}
