package org.vouchsafe.masa;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Crowd;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Postgres;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

@DisplayName("Two nodes on one PostgreSQL")
class SeveralNodesTest extends BackOffice {
    private TestMasa second;

    @Override
    protected boolean onPostgres() {
        return true;
    }

    @BeforeAll
    void startSecond(@TempDir Path folder) throws IOException {
        masa.get("/log/key");
        Files.createDirectory(folder.resolve("keys"));
        for (String name : List.of("masa-ca.pem", "keys/signing.pem", "keys/tls.pem", "keys/log.pem")) {
            Files.copy(masa.folder.resolve(name), folder.resolve(name));
        }
        second = new TestMasa(folder, clock, database, trusted());
    }

    @AfterAll
    void stopSecond() {
        Optional.ofNullable(second).ifPresent(TestMasa::close);
    }

    @Test
    @DisplayName("of two domains that race for a first claim, one at each node, exactly one gets a voucher")
    void race() {
        Line line = product("claim", "first-claim");
        for (int round = 0; round < 20; round++) {
            Scene here = new Scene(masa, line.ca(), Format.CMS);
            Scene there = elsewhere(here);
            Bytes ours = here.byRegistrar(here.data());
            Bytes theirs = there.byRegistrar(there.data());
            CompletableFuture<WebClient.Reply> rival = CompletableFuture.supplyAsync(() -> atSecond(theirs));
            assertThat(List.of(here.post(ours).status(), rival.join().status())).containsExactlyInAnyOrder(200, 403);
            assertThat(vouchersOf(here.serial)).hasSize(1);
        }
    }

    @Test
    @DisplayName("a root that a product gets at one binds the other, which signs nothing for it until it has the key")
    void productRoot() throws IOException {
        Line line = product();
        Cert root = ProductKeyFiles.create(masa.folder, line.name(), KeyType.ML_DSA_65, clock.instant());
        Bytes id = root.key().fingerprint();
        admin.at("products", line.name(), "root").send("POST", json("key-sha256", id.hex()));
        Scene scene = new Scene(masa, line.ca(), Format.CMS);

        Scene.refused(atSecond(scene.byRegistrar(scene.data())), 503, "signing key for this product is unavailable");
        assertThat(JsonMembers.text(
                        second.masa.api().at("products", line.name()).get(), "signing-fault"))
                .contains("Copy it from the node that created it");

        Eventually.holds("an incident is raised", () -> hasOpenIncident(line));

        ProductKeyFiles there = ProductKeyFiles.of(second.folder, line.name(), id);
        Files.createDirectories(there.folder());
        Files.copy(masa.folder.resolve("keys/signing.pem"), there.signing());
        Scene.refused(atSecond(scene.byRegistrar(scene.data())), 503, "signing key for this product is unavailable");

        Files.copy(
                ProductKeyFiles.of(masa.folder, line.name(), id).signing(),
                there.signing(),
                StandardCopyOption.REPLACE_EXISTING);
        assertThat(Artifact.read(atSecond(scene.byRegistrar(scene.data())).body())
                        .verify(List.of(root), Optional.empty())
                        .top())
                .isEqualTo(root);
        Eventually.holds("the incident is cleared", () -> !hasOpenIncident(line));
        HttpRequest.Builder metrics = HttpRequest.newBuilder(second.url.resolve("/metrics"))
                .header("Authorization", "Bearer " + token("role", "auditor"));
        Eventually.holds(
                "its expiry is measured",
                () -> second.send(metrics).body().text().contains(ProductKey.nameFor(line.name())));
    }

    private boolean hasOpenIncident(Line line) {
        return admin.at("incidents")
                .with("cleared", Optional.of(false))
                .all()
                .anyMatch(incident -> JsonMembers.text(incident, "source").contains(line.name()));
    }

    @Test
    @DisplayName("a transfer at one binds the other at once")
    void transfer() {
        Scene seller = scene();
        Scene buyer = elsewhere(seller);
        sell(seller);
        seller.voucherIn(atSecond(seller.byRegistrar(seller.data())));
        alter(seller.serial, "transfer", "to", owner(buyer.domainCa));
        Scene.refused(atSecond(seller.byRegistrar(seller.data())), 403, "has an owner");
        buyer.voucherIn(atSecond(buyer.byRegistrar(buyer.data())));
    }

    @Test
    @DisplayName("a token that is revoked at one is refused by the other at once")
    void revokedToken() {
        ApiClient there = ApiClient.remote(
                second.url, Tls.trusting(masa.masa.anchors(), Optional.empty()), token("erp", json("role", "sales")));
        assertThat(JsonMembers.text(there.at("whoami").get(), "role")).isEqualTo("sales");
        admin.at("tokens", "erp").send("DELETE", json());
        declined(() -> there.at("whoami").get(), 401, "revoked");
    }

    @Test
    @DisplayName("neither gives out a checkpoint older than one that the other has given")
    void oneLog() {
        for (int round = 0; round < 3; round++) {
            sell(scene());
            String newest = JsonMembers.text(admin.at("log", "checkpoint").get(), "checkpoint");
            assertThat(second.get("/log/checkpoint").body().text()).isEqualTo(newest);
        }
    }

    @Test
    @DisplayName("a NUL in a stranger's name, which PostgreSQL cannot store, fails no transaction")
    void nul() {
        Scene scene = scene();
        scene.registrar = scene.certificate("a\0b").registrar().issuedBy(scene.domainCa, KeyType.P256);
        scene.issued(scene.data());
        scene.serial = "a\0b";
        assertThat(scene.post(scene.byRegistrar(scene.data())).status()).isBetween(400, 404);
        assertThat(admin.at("refusals").all()).isNotEmpty();
    }

    @Test
    @DisplayName(
            "while the database restarts under load they answer 503 and are live but not ready; then they recover, with nothing lost")
    void restart() throws IOException {
        Crowd<String> crowd = new Crowd<>(4, () -> {
            Scene scene = new Scene(ThreadLocalRandom.current().nextBoolean() ? masa : second, maker, Format.CMS);
            return scene.issued(scene.data()).serialNumber();
        });
        try (crowd) {
            crowd.awaitMore(20);
            Postgres.get().whileDown(() -> {
                WebClient.Reply readiness = second.get("/readyz");
                assertThat(readiness.status()).isEqualTo(503);
                assertThat(readiness.headers().firstValue("Retry-After")).isPresent();
                assertThat(second.get("/healthz").status()).isEqualTo(200);
                Eventually.holds("a request is refused", () -> !crowd.failures().isEmpty());
            });
            Eventually.holds(
                    "both are ready",
                    () -> masa.get("/readyz").status() == 200
                            && second.get("/readyz").status() == 200);
            crowd.awaitMore(20);
        }
        assertThat(crowd.failures()).allSatisfy(failure -> assertThat(failure).hasMessageContaining("but was: 503"));
        assertThat(column(admin.at("vouchers").all().toList(), "serial-number")).containsAll(crowd.results());
        assertThat(JsonMembers.text(admin.at("log", "verification").send("POST", json()), "intact"))
                .isEqualTo("true");
    }

    @Test
    @DisplayName("while the ledger is locked, so that no voucher can be recorded, a node says that it is not ready")
    void locked() {
        try (Database store = store()) {
            store.bulkWrite(sql -> {
                VoucherLog.lockLedger(sql);
                Eventually.holds("it is not ready", () -> second.get("/readyz").status() == 503);
                return true;
            });
        }
        Eventually.holds("it is ready", () -> second.get("/readyz").status() == 200);
    }

    @Test
    @DisplayName("while the database is away, the tokens that were good for metrics still are, and for nothing else")
    void metrics() throws IOException {
        String sales = token("role", "sales");
        String revoked = token("former", json("role", "auditor"));
        admin.at("tokens", "former").send("DELETE", json());
        String expiring = token("role", "auditor", "expires", "1h");
        String auditor = token("role", "auditor");
        assertThat(Stream.of(auditor, sales, revoked).map(token -> remote(second, "/metrics", token)))
                .containsExactly(200, 403, 401);
        Path copy = second.folder;
        second.close();
        second = new TestMasa(copy, clock, database, trusted());
        clock.advance(Duration.ofHours(2));

        Postgres.get().whileDown(() -> {
            assertThat(remote(second, "/metrics", auditor)).isEqualTo(200);
            assertThat(Stream.of(sales, revoked, expiring, "vs_unknown")
                            .parallel()
                            .map(token -> remote(second, "/metrics", token)))
                    .containsOnly(503);
            assertThat(remote(second, "/api/v1/whoami", auditor)).isEqualTo(503);
        });
        Eventually.holds(
                "both are ready",
                () -> masa.get("/readyz").status() == 200
                        && second.get("/readyz").status() == 200);
    }

    @Test
    @DisplayName("a voucher that the other has recorded is given out only after a commit of this node's own")
    void durable() {
        Scene scene = scene();
        scene.voucherIn(atSecond(scene.byRegistrar(scene.data())));
        String id = JsonMembers.text(vouchersOf(scene.serial).get(0), "id");

        try (Database store = store()) {
            CompletableFuture<Item.Members> download = store.bulkWrite(sql -> {
                VoucherLog.lockLedger(sql);
                CompletableFuture<Item.Members> waiting = CompletableFuture.supplyAsync(
                        () -> admin.at("vouchers", id).get());
                Eventually.holds("it waits", () -> sql.number("SELECT COUNT(*) FROM pg_locks WHERE NOT granted") > 0);
                return waiting;
            });
            assertThat(JsonMembers.text(download.join(), "voucher")).isNotEmpty();
        }
    }

    private static int remote(TestMasa node, String path, String token) {
        return node.send(HttpRequest.newBuilder(node.url.resolve(path))
                        .header("X-Forwarded-For", "127.0.0.2")
                        .header("Authorization", "Bearer " + token))
                .status();
    }

    private WebClient.Reply atSecond(Bytes request) {
        return second.send(second.brski("requestvoucher", Format.CMS, request));
    }
}
