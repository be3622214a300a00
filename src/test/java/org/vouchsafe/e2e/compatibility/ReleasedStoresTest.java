package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.cli.MasaCommand;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.transparency.Checkpoint;
import org.vouchsafe.masa.transparency.PublicLog;
import org.vouchsafe.masa.transparency.StoreCheck;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.testing.Postgres;

@DisplayName("What a release has stored")
class ReleasedStoresTest {
    private static final String ALL = "org.vouchsafe.e2e.compatibility.ReleasedStore#all";

    @TempDir
    Path temporary;

    @ParameterizedTest
    @MethodSource(ALL)
    @DisplayName("opens whole from its H2 file")
    void opened(ReleasedStore released) throws IOException {
        released.unpackInto(folder());
        assertWhole(released, Database.embedded(folder().resolve("store")));
    }

    @ParameterizedTest
    @MethodSource(ALL)
    @DisplayName("restores whole from its backup to H2")
    void restoredToH2(ReleasedStore released) throws IOException {
        restore(released);
        assertWhole(released, Database.embedded(folder().resolve("store")));
    }

    @ParameterizedTest
    @MethodSource(ALL)
    @DisplayName("restores whole from its backup to PostgreSQL")
    void restoredToPostgres(ReleasedStore released) throws IOException {
        String url = Postgres.get().newDatabase();
        restore(released, "--db", url);
        assertWhole(released, url);
    }

    @ParameterizedTest
    @MethodSource(ALL)
    @DisplayName("is kept here with every table filled, and with no private key")
    void fixtures(ReleasedStore released) throws IOException {
        try (Database empty =
                new Database(Database.embedded(folder()), new Schema(released.server(), released.version()))) {
            List<String> tables = empty.read(sql -> sql.list(
                    "SELECT table_name FROM information_schema.tables WHERE table_schema = ? AND table_name <> 'migration'",
                    row -> row.text("table_name"),
                    released.server()));
            assertThat(released.tables().keySet())
                    .containsExactlyInAnyOrderElementsOf(tables.stream()
                            .filter(table -> !released.content().emptyAtRest().contains(table))
                            .toList());
        }
        for (String zip : List.of("folder.zip", "backup.zip")) {
            assertThat(released.contentOf(zip)).isNotEmpty().allSatisfy((name, content) -> {
                assertThat(name).doesNotContain("keys/");
                assertThat(content.hex())
                        .doesNotContain(Bytes.utf8("PRIVATE KEY").hex());
            });
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/db/masa/V1__masa.sql, 17e41713a0c8054b6ecaa57b3652e4ad5046d789bd8b0d715971092f4467cb8a",
        "/db/masa/V2__identity.sql, 194a5173061b8092b11c67ca39447352aee283847ae83750673b57e9f5e4ac69",
        "/db/registrar/V1__registrar.sql, bcbae700388f4369b94cdbc48dda58abc90c71ea5318f95ea67af886c64e23bb",
        "/db/registrar/V2__certificates.sql, ea09ff5e5212e30611f275263ebc4c9eba2a1aec8260ff5f6644ced74bfadd38",
        "/db/server/first.sql, 31908f25ac2e05a7635d10d87a50945ffaa575d2d33bb78ba4832ed24f7f43a3",
    })
    @DisplayName("rests on migrations that never change")
    void migrations(String resource, String sha256) {
        String text = Folders.resource(Schema.class, resource).text().replace("\r\n", "\n");
        assertThat(Bytes.utf8(text).sha256().hex())
                .as("%s is released. Leave it, and add a migration", resource)
                .isEqualTo(sha256);
    }

    private Path folder() {
        return temporary.resolve("server");
    }

    private void restore(ReleasedStore released, String... more) {
        Stream<String> command =
                Stream.of("restore", released.file("backup.zip").toString(), "--dir", folder().toString());
        StringWriter said = new StringWriter();
        int status = MasaCommand.run(
                new PrintWriter(said),
                new PrintWriter(said),
                Stream.concat(command, Stream.of(more)).toArray(String[]::new));
        assertThat(status).as("%s", said).isZero();
    }

    private void assertWhole(ReleasedStore released, String url) throws IOException {
        try (Database store = new Database(url, released.currentSchema())) {
            released.tables()
                    .forEach((name, table) -> assertThat(store.<List<List<Item>>>read(
                                    sql -> sql.list("SELECT * FROM " + name, row -> row.items(table.columns()))))
                            .as(name)
                            .containsExactlyInAnyOrderElementsOf(table.rows()));
            assertThat(new Tokens(store, released.clock())
                            .authenticate(JsonMembers.text(released.recorded(), "token"))
                            .map(Caller::role))
                    .contains(Role.AUDITOR);
        }
        if (released.isMasa()) {
            assertMasaServes(released, url);
        } else {
            assertRegistrarServes(released, url);
        }
    }

    private void assertMasaServes(ReleasedStore released, String url) throws IOException {
        Checkpoint signed = takeCheckpoint();
        try (Service masa = released.openWithNewKeys(folder(), temporary.resolve("new"), List.of())) {
            ApiClient api = masa.api();
            assertRepliesAsRecorded(released, api);
            assertLogGoesOn(released, api, url, signed);
            released.content().assertMasa(api);
        }
    }

    private void assertRegistrarServes(ReleasedStore released, String url) throws IOException {
        Factory factory = Factory.named("Later IDevID CA", released.clock());
        try (Service registrar = released.openWithNewKeys(
                        folder(), temporary.resolve("new"), List.of(factory.ca().certificate()));
                Database store = new Database(url, released.currentSchema())) {
            assertRepliesAsRecorded(released, registrar.api());
            released.content().assertRegistrar(registrar, store, factory, released.clock());
        }
    }

    private static void assertRepliesAsRecorded(ReleasedStore released, ApiClient api) {
        released.recorded().require("replies").asMembers("replies").map().forEach((route, then) -> {
            String path = route.asText("a route");
            assertSaysAllOf(then, api.at(path.split("/")).get(), path);
        });
    }

    /** The log's private key is not here, so the server has to sign with another from now on. */
    private Checkpoint takeCheckpoint() {
        try (Home home = Home.take(folder())) {
            Checkpoint signed = PublicLog.lastSigned(home).orElseThrow();
            home.remove("checkpoint");
            home.remove("log-key.txt");
            return signed;
        }
    }

    private static void assertLogGoesOn(ReleasedStore released, ApiClient api, String url, Checkpoint signed)
            throws IOException {
        Map<String, Long> rows = released.rowCounts();
        long vouchers = rows.get("voucher");
        long events = rows.get("device_event");
        assertThat(signed.size())
                .as("the saved checkpoint covers every record, of each type of leaf")
                .isEqualTo(vouchers + events + rows.getOrDefault("admin_event", 0L));
        Item.Members renewed = JsonMembers.objects(
                        api.at("renewals")
                                .send(
                                        "POST",
                                        new JsonBuilder().put("owner", "acme").put("devices", List.of(nonceless(api)))),
                        "results")
                .get(0);
        assertThat(JsonMembers.text(renewed, "error")).isEmpty();
        api.at("log", "checkpoint").get();
        try (Database store = new Database(url, Masa.SCHEMA)) {
            StoreCheck.Report report = store.snapshot(sql -> StoreCheck.run(sql, List.of(signed)));
            assertThat(report.size()).isGreaterThan(signed.size());
            assertThat(report.vouchers()).isEqualTo(vouchers + 1);
            assertThat(report.events()).isEqualTo(events);
        }
    }

    private static String nonceless(ApiClient api) {
        return api.at("vouchers")
                .with("owner", Optional.of("acme"))
                .all()
                .filter(each -> JsonMembers.optional(each, "nonce").isEmpty())
                .map(each -> JsonMembers.text(each, "serial-number"))
                .findFirst()
                .orElseThrow();
    }

    /** An object may have gained members since. */
    private static void assertSaysAllOf(Item then, Item now, String place) {
        if (then instanceof Item.Members members) {
            members.map().forEach((key, value) -> {
                String name = key.asText("a name");
                assertSaysAllOf(value, now.asMembers(place).require(name), place + " " + name);
            });
        } else if (then instanceof Item.Array list) {
            assertThat(now.asArray(place)).as(place).hasSameSizeAs(list.items());
            for (int i = 0; i < list.items().size(); i++) {
                assertSaysAllOf(list.items().get(i), now.asArray(place).get(i), place + " " + i);
            }
        } else {
            assertThat(now).as(place).isEqualTo(then);
        }
    }
}
