package org.vouchsafe.registrar.pledges;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Postgres;

@DisplayName("Two registrars on one PostgreSQL: a ruling at one, while a device calls the other")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class TwoNodesTest {
    private static final int ROUNDS = 4;

    private final MockMasa masa = new MockMasa("Acme");
    private final Random delays = new Random(1);
    private final Deque<Site> sites = new ArrayDeque<>();
    private Site office;
    private Site front;

    enum Call {
        FIRST_CALL,
        VOUCHER,
        VOUCHER_STATUS,
        ENROLL,
        RENEW,
        ENROLL_STATUS
    }

    @BeforeAll
    void start(@TempDir Path one, @TempDir Path two) throws IOException {
        String database =
                "database: \"" + Postgres.get().newDatabase() + "\"\nldevid: {most-per-day: 100000}\nmanufacturers:\n";
        office = new Site(one, database + masa.settings("acme", one, ""));
        sites.add(office);
        // The same CA, and a registrar's key of its own.
        Files.copy(
                one.resolve("keys/domain-ca.pem"),
                Files.createDirectory(two.resolve("keys")).resolve("domain-ca.pem"));
        front = new Site(two, database + masa.settings("acme", two, ""));
        sites.add(front);
    }

    @AfterAll
    void stop() {
        sites.forEach(Site::close);
        masa.close();
    }

    static Stream<Arguments> races() {
        return Stream.of("deny", "revoke")
                .flatMap(ruling -> Stream.of(Call.values())
                        .filter(call -> call != Call.FIRST_CALL || ruling.equals("deny"))
                        .map(call -> Arguments.of(ruling, call)));
    }

    @ParameterizedTest(name = "{0} against {1}")
    @MethodSource("races")
    @DisplayName("leaves the device with no valid certificate, and no way to one")
    void expelled(String ruling, Call call) {
        for (int round = 0; round < ROUNDS; round++) {
            Device device = new Device(front, masa.mint());
            // Approved after a call, and so not listed: a listed device may come back after a revocation.
            if (call != Call.FIRST_CALL) {
                device.ask();
            }
            rule("approve", device);
            race(prepare(call, device), () -> rule(ruling, device));

            assertThat(device.enroll().status()).isEqualTo(403);
            assertThat(device.ask().status()).isEqualTo(ruling.equals("deny") ? 403 : 202);
            assertThat(office.api()
                            .at("certificates")
                            .with("search", Optional.of(device.serial()))
                            .all()
                            .map(each -> JsonMembers.text(each, "status")))
                    .allMatch("revoked"::equals);
        }
    }

    @ParameterizedTest(name = "approve against {0}")
    @EnumSource(names = {"FIRST_CALL", "VOUCHER_STATUS"})
    @DisplayName("lets an approved device in")
    void approved(Call call) {
        for (int round = 0; round < ROUNDS; round++) {
            Device device = new Device(front, masa.mint());
            race(
                    call == Call.FIRST_CALL
                            ? device::ask
                            : () -> device.client().report("voucher_status", Device.SUCCESS),
                    () -> rule("approve", device));

            assertThat(device.imprint().enroll().status()).isEqualTo(200);
        }
    }

    @Test
    @DisplayName("waits for the other's change, and so cannot be undone by it")
    void takesTurns() {
        Device device = new Device(front, masa.mint());
        device.ask();
        String url = YamlFile.read(office.folder.resolve(Registrar.SETTINGS)).required("database");
        try (Database store = new Database(url, Registrar.SCHEMA)) {
            store.write(sql -> {
                        LockedWrites.lock(sql);
                        CompletableFuture<Void> denial = CompletableFuture.runAsync(() -> rule("deny", device));
                        Eventually.holds(
                                "the denial waits",
                                () -> sql.number("SELECT COUNT(*) FROM pg_locks WHERE NOT granted") > 0);
                        return denial;
                    })
                    .join();
        }
        assertThat(office.state(device)).isEqualTo("denied");
    }

    @Test
    @DisplayName("neither takes the other's key in an audit log for a stranger's")
    void knowEachOther() {
        masa.server.on(
                "requestauditlog",
                call -> MockMasa.log(MockMasa.event(office.certificate(), Optional.of("AAAAAAAAAAA="))));
        Device device = new Device(front, masa.mint());
        rule("approve", device);

        assertThat(front.state(device.imprint())).isEqualTo("admitted");
        masa.reset();
    }

    @Test
    @DisplayName("stages a device even if the other is just staging it")
    void stagesLast() {
        String url = YamlFile.read(office.folder.resolve(Registrar.SETTINGS)).required("database");
        try (Database store = new Database(url, Registrar.SCHEMA)) {
            store.write(sql -> {
                        sql.update(
                                "INSERT INTO staged VALUES ('BOTH', 'acme', 'pre-script', FALSE, 0, FALSE, 'the other', 0)");
                        JsonBuilder body = new JsonBuilder()
                                .put("devices", List.of("BOTH"))
                                .put("configuration", Bytes.utf8("x"));
                        CompletableFuture<Void> staging = CompletableFuture.runAsync(
                                () -> office.api().at("staged").send("POST", body));
                        Eventually.holds(
                                "the staging waits",
                                () -> sql.number("SELECT COUNT(*) FROM pg_locks WHERE NOT granted") > 0);
                        return staging;
                    })
                    .join();
        }
        assertThat(front.api().at("staged", "BOTH").get().require("has-configuration"))
                .isEqualTo(Item.of(true));
    }

    private Runnable prepare(Call call, Device device) {
        return switch (call) {
            case FIRST_CALL -> () -> attempt(device);
            case VOUCHER -> {
                device.ask();
                yield () -> attempt(device);
            }
            case VOUCHER_STATUS -> {
                device.ask();
                yield () -> device.client().report("voucher_status", Device.SUCCESS);
            }
            case ENROLL -> device.imprint()::enroll;
            case RENEW -> {
                Credential ldevid = device.imprint().ldevid();
                Client client = Client.as(ldevid, front);
                yield () -> client.est(
                        "simplereenroll", Certificates.csr(ldevid.certificate().subject()));
            }
            case ENROLL_STATUS -> {
                device.imprint().enroll();
                yield () -> device.client()
                        .report(
                                "enrollstatus",
                                Device.FAILURE.replace("cheese", Bytes.random(4).hex()));
            }
        };
    }

    private static void attempt(Device device) {
        device.ask();
        device.client().report("voucher_status", Device.SUCCESS);
        device.enroll();
    }

    private void race(Runnable call, Runnable ruling) {
        AtomicBoolean ruled = new AtomicBoolean();
        List<CompletableFuture<Void>> callers = Stream.generate(() -> CompletableFuture.runAsync(
                        () -> {
                            do {
                                call.run();
                            } while (!ruled.get());
                        },
                        task -> new Thread(task).start()))
                .limit(2)
                .toList();
        try {
            LockSupport.parkNanos(delays.nextInt(30_000_000));
            ruling.run();
        } finally {
            ruled.set(true);
        }
        callers.forEach(CompletableFuture::join);
    }

    private void rule(String action, Device device) {
        office.api().at("pledges", device.serial(), action).send("POST", new JsonBuilder());
    }
}
