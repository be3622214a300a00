package org.vouchsafe.masa.audit;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.transparency.Merkle;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.testing.Postgres;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;

/** The expected values were computed from docs/reference/log-format.md with another CBOR library. They never change. */
@DisplayName("A leaf of the log")
class LeafFormatTest {
    private static final Instant TIME = Instant.ofEpochMilli(1_800_000_000_000L);
    private static final Object NONE = Optional.empty();
    private static final String VOUCHER_COLUMNS =
            "id, issued_at, serial, product, issuer, idevid_issuer, owner, tenure, assertion, format, nonce, expires_on,"
                    + " domain_id, pinned_key, top_key, requester, requester_key, order_key, serial_key, hash, template, packed";

    @TempDir
    Path folder;

    @ParameterizedTest(name = "on PostgreSQL: {0}")
    @ValueSource(booleans = {false, true})
    @DisplayName("has the known answers, whatever columns its table gains")
    void knownAnswers(boolean postgres) {
        try (Database store = new Database(
                postgres ? Postgres.get().newDatabase() : Database.embedded(folder), new Schema("masa", 2))) {
            store.change(LeafFormatTest::fill);
            assertKnownAnswers(store);
            store.change(sql -> Stream.of("voucher", "device_event", "admin_event")
                    .forEach(table -> sql.update("ALTER TABLE " + table + " ADD COLUMN later INTEGER DEFAULT 1")));
            assertKnownAnswers(store);
        }
    }

    private static void assertKnownAnswers(Database store) {
        List<LogLeaf> leaves = store.read(sql -> Stream.of(RecordKind.values())
                .flatMap(kind -> kind.leaves(sql, 1, 300).stream())
                .toList());
        assertThat(leaves.get(0).encoded().hex())
                .isEqualTo("01" + "8923fedfd16a77b1fe21280b253ff53d77b75e9c71de5155e40754ad53847fc2"
                        + "49a0e12dbb329a1cc0ae7d7792c8c9d67eef7efabdece5cd7170ca5621e21995");
        assertThat(leaves)
                .extracting(leaf -> Merkle.leafHash(leaf.encoded()).hex())
                .containsExactly(
                        "c1ff014ef06521983b94dff791e5e9240e6c8c9f61ed5823a813e1dc63a3c4fe",
                        "1f40baed83e26fbaee3d6f7416f27484191a7fdbe80a2cc14c24b5e714aaaa0c",
                        "bc36878a360274eaeeb718d412cb592efd21b5d56fb26246b2e3ac455dc586dd",
                        "d68d9cbeaf3e2b6d8b648ad21228c3909cfe53f5fad856f1a86e976a4d41bb07");
    }

    private static void fill(Sql sql) {
        Bytes hash = Bytes.utf8("voucher").sha256();
        // spotless:off
        sql.update(Sql.insert("voucher", VOUCHER_COLUMNS),
                7, TIME, "A1", "default", hex("0a0b"), NONE, "acme", 3, Assertion.VERIFIED, Format.CMS, NONE,
                TIME.plus(Duration.ofDays(14)), hex("d0"), hex("e0"), hex("f0"), "ops", NONE, NONE, 0, hash, "", hash);
        sql.update(Sql.insert("voucher", VOUCHER_COLUMNS),
                300, TIME, "Ger\u00e4t 6", "routers", Bytes.EMPTY, hex("0c"), NONE, 0, Assertion.AGENT_PROXIMITY,
                Format.JWS, "bm9uY2U=", NONE, hex("d0"), hex("e0"), hex("f0"), "registrar " + "x".repeat(300),
                hex("01"), hex("02"), 0, hash, "", hash);
        sql.update(Sql.insert("device_event", "id, happened_at, serial, product, issuer, action, owner, actor, note, salt"),
                3, TIME, "A1", "default", Bytes.EMPTY, DeviceEvent.Action.RENEWAL_STOPPED, "acme", "ops", NONE,
                hex("00112233"));
        sql.update(Sql.insert("admin_event", "id, happened_at, actor, action, subject, detail, salt"),
                5, TIME, "ops", AdminEvent.Action.OWNER_REMOVED, "acme", "{}", hex("00112233"));
        // spotless:on
    }

    private static Bytes hex(String digits) {
        return Bytes.fromHex(digits);
    }
}
