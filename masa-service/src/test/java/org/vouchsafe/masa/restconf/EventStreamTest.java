package org.vouchsafe.masa.restconf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.masa.restconf.TestRestconf.assertError;

import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Postgres;

@Timeout(value = 1, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class EventStreamTest {
    private static final String STREAM = "/restconf/streams/NETCONF/json";
    private static final String REFUSED = ": the stream ends: the token has expired or been revoked";

    private final List<String> holders = new ArrayList<>();
    private final List<Subscription> open = new ArrayList<>();
    private TestRestconf restconf;

    @BeforeAll
    void start(@TempDir Path folder) {
        restconf = new TestRestconf(Database.embedded(folder), List.of());
    }

    @AfterEach
    void endSubscriptions() {
        holders.forEach(name -> restconf.tokens.revoke(Caller.local(), name));
        open.forEach(Subscription::rest);
        holders.clear();
        open.clear();
    }

    @AfterAll
    void stop() {
        restconf.close();
    }

    @Test
    void eachChangeArrivesInOrderAndNothingFromBefore() {
        restconf.raise("before");
        Subscription stream = subscribe(token());

        long id = Long.parseLong(restconf.raise("after"));
        restconf.incidents.diagnose(id);
        restconf.incidents.resolve(id, true);
        restconf.incidents.resolve(id, true);
        restconf.raise("last");

        assertThat(stream.reply.headers().firstValue("Content-Type")).hasValue("text/event-stream");
        assertThat(stream.next())
                .startsWith("{\"ietf-restconf:notification\":{\"eventTime\":\"" + restconf.clock.instant()
                        + "\",\"ietf-incident:incident-notification\":{\"incident-id\":\"" + id + "\",\"csn\":\"1\"")
                .contains("\"raised\"");
        assertThat(stream.next()).contains("\"csn\":\"2\"", "\"updated\"", "It is still so.");
        assertThat(stream.next()).contains("\"csn\":\"3\"", "\"cleared\"");
        assertThat(stream.next()).contains("last");
    }

    @Test
    void aStrangersTextCannotBeginAnEvent() {
        Subscription stream = subscribe(token());

        restconf.raise("one\n\ndata: forged\r\n");

        assertThat(stream.next()).contains("forged").endsWith("}}}");
    }

    @Test
    void anotherNodesIncidentArrives() {
        String store = Postgres.get().newDatabase();
        try (TestRestconf node = new TestRestconf(store, List.of());
                Database shared = new Database(store, Masa.SCHEMA)) {
            Subscription stream = node.subscribe("json", node.admin);
            Incidents other = new Incidents(shared, node.clock, view -> {});

            other.report(TestRestconf.lasting(other), "key", "seen elsewhere", Optional.empty());
            other.flush();

            assertThat(stream.next()).contains("seen elsewhere");
        }
    }

    @Test
    void aChangeOfTheLibraryIsAnnouncedWithItsNewIds_Rfc8525Section4() {
        Subscription stream = subscribe(token());

        restconf.address = URI.create("https://renamed.example");

        assertThat(stream.next())
                .contains(
                        "\"ietf-yang-library:yang-library-update\":{\"content-id\":" + idAt("yang-library/content-id"));
        assertThat(stream.next())
                .contains("\"ietf-yang-library:yang-library-change\":{\"module-set-id\":"
                        + idAt("modules-state/module-set-id"));
    }

    @Test
    void aRevokedTokenGetsNothingMoreAndOthersGoOn() {
        Subscription revoked = subscribe(token());
        Subscription other = subscribe(token());

        restconf.tokens.revoke(Caller.local(), holders.get(0));
        restconf.raise("a secret");

        assertThat(revoked.rest()).containsExactly(REFUSED);
        assertThat(other.next()).contains("a secret");
    }

    @Test
    void theStreamEndsWithItsToken() {
        Subscription stream = subscribe(restconf.token("brief", Role.AUDITOR, Duration.ofSeconds(1)));

        restconf.clock.advance(Duration.ofSeconds(1));

        assertThat(stream.rest()).containsExactly(REFUSED);
    }

    @Test
    void theStreamEndsWhenTokensCannotBeChecked() {
        Subscription stream = subscribe(token());

        restconf.without("token", () -> {
            assertThat(stream.rest()).containsExactly(": the stream ends: the database is unavailable");
            assertError(restconf.send(restconf.request(STREAM, "vs_any")), 503, "operation-failed");
        });
    }

    @Test
    void aSubscriberThatHasMissedChangesIsTold() {
        Subscription stream = subscribe(token());
        restconf.raise("seen");
        stream.next();

        restconf.database.change(sql -> sql.update(
                "INSERT INTO incident_change SELECT id + 2, incident FROM incident_change ORDER BY id DESC LIMIT 1"));

        assertThat(stream.rest()).singleElement().asString().contains("some were lost");
    }

    @Test
    void subscribersAreBoundedHoldNoWorkerAndGiveTheirPlacesBack() {
        for (int holder = 0; holder < 4; holder++) {
            String token = token();
            IntStream.range(0, 8).forEach(each -> subscribe(token));
            assertError(restconf.send(restconf.request(STREAM, token)), 409, "resource-denied");
        }
        String late = token();
        assertError(restconf.send(restconf.request(STREAM, late)), 409, "resource-denied");

        restconf.tokens.revoke(Caller.local(), holders.get(0));
        open.get(0).rest();

        subscribe(late);
    }

    @Test
    void closingTheServerEndsItsStreams(@TempDir Path folder) {
        Subscription stream;
        try (TestRestconf closing = new TestRestconf(Database.embedded(folder), List.of())) {
            stream = closing.subscribe("xml", closing.admin);
        }

        assertThat(stream.rest()).containsExactly(": the stream ends: the server is shutting down");
    }

    @Test
    void onlyAGetByAReaderOfIncidentsSubscribes() {
        assertError(restconf.send(restconf.request(STREAM, "vs_guessed")), 401, "access-denied");
        assertError(restconf.send(restconf.request(STREAM, restconf.token(Role.SALES))), 403, "access-denied");
        assertError(restconf.send(restconf.request(STREAM, restconf.token(Role.OWNER))), 403, "access-denied");
        assertError(
                restconf.send(restconf.request(STREAM, restconf.admin).header("Accept", TestRestconf.XML)),
                406,
                "invalid-value");
        assertError(
                restconf.send(restconf.request(STREAM + "?start-time=2026-01-01T00:00:00Z", restconf.admin)),
                400,
                "invalid-value");
        for (int heads = 0; heads < 9; heads++) {
            assertThat(restconf.send(restconf.request(STREAM, restconf.admin)
                                    .method("HEAD", HttpRequest.BodyPublishers.noBody()))
                            .statusCode())
                    .isEqualTo(200);
        }
    }

    private String token() {
        String name = "t" + Bytes.random(4).hex();
        holders.add(name);
        return restconf.token(name, Role.AUDITOR, Duration.ofDays(1));
    }

    private Subscription subscribe(String token) {
        Subscription stream = restconf.subscribe("json", token);
        assertThat(stream.reply.statusCode()).isEqualTo(200);
        open.add(stream);
        return stream;
    }

    private String idAt(String path) {
        String reply = restconf.get("/restconf/data/ietf-yang-library:" + path);
        return reply.substring(reply.lastIndexOf(':') + 1);
    }
}
