package org.vouchsafe.masa.transparency;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

@DisplayName("Someone who can write to the store")
class TamperingTest extends BackOffice {
    private Database store;
    private Checkpoint signed;

    @BeforeAll
    void makeHistory() {
        for (int i = 0; i < 3; i++) {
            Scene scene = scene();
            order(sell(scene), scene.serial);
        }
        importing(IntStream.range(0, 300).mapToObj(i -> "T" + i + "\n").collect(joining()));
        store = store();
    }

    @BeforeEach
    void saveCheckpoint() {
        admin.at("log", "checkpoint").get();
        signed = LogKey.parse(masa.get("/log/key").body().text())
                .open(masa.get("/log/checkpoint").body().text());
    }

    @AfterAll
    void closeStore() {
        Optional.ofNullable(store).ifPresent(Database::close);
    }

    static Stream<String> rewrites() {
        return Stream.of("voucher", "device_event")
                .flatMap(table -> Stream.of(
                                "UPDATE @ SET owner = 'mallory' WHERE id = 2",
                                "UPDATE @ SET product = 'other' WHERE id = 2",
                                "DELETE FROM @ WHERE id = (SELECT MAX(id) FROM @)",
                                "DELETE FROM @ WHERE id = 2; UPDATE @ SET id = 2 WHERE id = (SELECT MAX(id) FROM @)",
                                "UPDATE @ SET id = 0 WHERE id = 1; UPDATE @ SET id = 1 WHERE id = 2; UPDATE @ SET id = 2 WHERE id = 0")
                        .map(change -> change.replace("@", table)));
    }

    @Test
    @DisplayName("and changes nothing, or only recomputes the tree, leaves it intact")
    void untouched() {
        assertThat(faultAfter("", false)).isEmpty();
        assertThat(faultAfter("", true)).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("rewrites")
    @DisplayName("is caught altering, dropping or reordering records, even with the tree's hashes recomputed")
    void rewritten(String change) {
        assertThat(faultAfter(change, false)).containsPattern("(voucher|event) \\d+ has been (altered|removed)");
        assertThat(faultAfter(change, true)).contains("differ from those of a signed checkpoint");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "UPDATE voucher SET packed = hash WHERE id = 2|the bytes of voucher 2",
                "UPDATE voucher SET serial_key = serial_key / 2 WHERE id = 2|the bytes of voucher 2",
                "UPDATE voucher SET serial = 'other' WHERE id = 2|voucher 2 has been altered",
                "UPDATE device_event SET serial = 'other' WHERE id = 2|event 2 has been altered",
                "DELETE FROM template|the bytes of voucher",
                "DELETE FROM tree_tile WHERE id = 1|lacks the hash",
                "UPDATE tree_tile SET hashes = (SELECT hash FROM voucher WHERE id = 1) WHERE id > 1|does not match them",
                "DELETE FROM tree_run WHERE position = 0|no record is accounted for",
                "INSERT INTO tree_run VALUES ('voucher', 1000000, 4, 999)|marked as leaves",
                "INSERT INTO device_event SELECT 0, happened_at, serial, product, issuer, action, owner, actor, note, salt FROM device_event WHERE id = 1|one too many"
            })
    @DisplayName(
            "is caught changing a voucher's bytes or the tree's own rows, or adding a record that the tree would miss")
    void other(String change, String fault) {
        assertThat(faultAfter(change, false)).contains(fault);
    }

    @Test
    @DisplayName("gets no checkpoint signed over a rewritten store, however it grows")
    void unsigned() {
        String before = masa.get("/log/checkpoint").body().text();
        store.change(sql -> apply(sql, "UPDATE voucher SET tenure = tenure + 1 WHERE id = 1", true));
        try {
            declined(() -> admin.at("log", "checkpoint").get(), 503, "checkpoints can no longer be signed");
            sell(scene());
            declined(() -> admin.at("log", "checkpoint").get(), 503, "checkpoints can no longer be signed");
            assertThat(masa.folder.resolve("checkpoint")).usingCharset(UTF_8).hasContent(before);
            assertThat(masa.get("/metrics").body().text()).contains("vouchsafe_log_broken 1.0");
            assertThat(JsonMembers.text(admin.at("log", "verification").send("POST", json()), "intact"))
                    .isEqualTo("false");
        } finally {
            store.change(sql -> apply(sql, "UPDATE voucher SET tenure = tenure - 1 WHERE id = 1", true));
        }
        assertThat(JsonMembers.text(admin.at("log", "checkpoint").get(), "checkpoint"))
                .isNotEqualTo(before);
    }

    /** What the check says, or nothing, in a transaction that is then undone. */
    private String faultAfter(String change, boolean recompute) {
        return catchThrowableOfType(
                        VerificationException.class,
                        () -> store.change(sql -> {
                            apply(sql, change, recompute);
                            StoreCheck.run(sql, List.of(signed));
                            throw new VerificationException("");
                        }))
                .getMessage();
    }

    private static void apply(Sql sql, String change, boolean recompute) {
        Stream.of(change.split(";")).filter(each -> !each.isEmpty()).forEach(each -> sql.update(each));
        if (!recompute) {
            return;
        }
        List<LeafRange> ranges = sql.list(
                "SELECT * FROM tree_run ORDER BY position",
                row -> new LeafRange(
                        row.constant("kind", RecordKind.class), row.number("first_id"), row.number("last_id"), 0));
        sql.update("DELETE FROM tree_run");
        sql.update("DELETE FROM tree_tile");
        long size = 0;
        for (LeafRange range : ranges) {
            List<Bytes> hashes = range.kind().leaves(sql, range.firstId(), range.lastId()).stream()
                    .map(record -> Merkle.leafHash(record.encoded()))
                    .toList();
            if (!hashes.isEmpty()) {
                new Tiles(sql).append(0, size, hashes);
                new LeafRange(range.kind(), range.firstId(), range.firstId() + hashes.size() - 1, size).insert(sql);
                size += hashes.size();
            }
        }
        sql.update("UPDATE tree SET size = ?", size);
    }
}
