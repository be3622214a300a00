package org.vouchsafe.masa.restconf;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.BackgroundTasks;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Limits;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.http.Proxying;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.restconf.OperationalState;
import org.vouchsafe.server.restconf.Restconf;
import org.vouchsafe.server.restconf.YangModule;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.testing.TestClock;

/** RESTCONF alone on a real listener with two workers, over incidents that the test makes. */
final class TestRestconf implements AutoCloseable {
    static final String JSON = "application/yang-data+json";
    static final String XML = "application/yang-data+xml";

    private static final Credential KEY = new CertBuilder(Name.of("Server"), Instant.now()).selfSigned(KeyType.P256);

    final TestClock clock = new TestClock();
    final Database database;
    final Tokens tokens;
    final Incidents incidents;
    final IncidentKind condition;
    final String admin;
    volatile URI address = URI.create("https://masa.example");

    private final BackgroundTasks tasks = new BackgroundTasks();
    private final Restconf restconf;
    private final HttpsServer server;
    private final SSLContext tls = Tls.pinned(KEY.key().publicKey().fingerprint());
    private final HttpClient client = HttpClient.newBuilder().sslContext(tls).build();

    TestRestconf(String store, List<YangModule> modules, Object... moreRoutes) {
        database = new Database(store, Masa.SCHEMA);
        tokens = new Tokens(database, clock);
        incidents = new Incidents(database, clock, view -> {});
        condition = lasting(incidents);
        admin = tokens.localSecret();
        Gate gate = new Gate(tokens);
        restconf = new Restconf(
                new Restconf.Server("masa", () -> new OperationalState(List.of(), List.of(), Map.of()), modules),
                gate,
                () -> address,
                incidents,
                tasks,
                clock);
        List<Object> routes = Stream.of(List.<Object>of(gate), restconf.routes(), List.of(moreRoutes))
                .flatMap(List::stream)
                .toList();
        Limits limits = Limits.read(Fields.of(new JsonBuilder()
                .put("limits", new JsonBuilder().put("workers", 2))
                .item()));
        server = new HttpsServer(
                new Endpoint(Endpoint.LOOPBACK, 0),
                () -> KEY,
                new Routes(routes),
                limits,
                new Proxying(Networks.NONE, false),
                new Metrics());
    }

    /** A kind whose diagnosis always finds the fault. */
    static IncidentKind lasting(Incidents incidents) {
        return incidents.define(new IncidentKind(
                "lasting",
                "It lasts",
                IncidentKind.Type.FAULT,
                IncidentKind.Priority.HIGH,
                true,
                "Wait.",
                incident -> new IncidentKind.Diagnosis(true, "It is still so.", "Mend it.")));
    }

    /** Gives the new incident's id. */
    String raise(String detail) {
        incidents.report(condition, "subject " + Bytes.random(4).hex(), detail, Optional.of("S1"));
        return JsonMembers.text(
                incidents
                        .list(Optional.empty(), Page.Request.first(1))
                        .items()
                        .get(0)
                        .item(),
                "incident-id");
    }

    String token(String name, Role role, Duration lifetime) {
        Caller holder = new Caller(name, role, role == Role.OWNER ? Optional.of("owner") : Optional.empty());
        return tokens.create(Caller.local(), holder, clock.instant().plus(lifetime), (sql, owner) -> {});
    }

    String token(Role role) {
        return token("t" + Bytes.random(4).hex(), role, Duration.ofDays(1));
    }

    HttpRequest.Builder request(String path, String token) {
        return HttpRequest.newBuilder(URI.create(server.endpoint().uri() + path))
                .header("Authorization", "Bearer " + token);
    }

    HttpResponse<String> send(HttpRequest.Builder request) {
        return client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    String get(String path) {
        return send(request(path, admin)).body();
    }

    /** The operation is named without its module, and JSON may have single quotes. */
    HttpResponse<String> invoke(String operation, String token, String body) {
        return send(request("/restconf/operations/ietf-incident:incident-" + operation, token)
                .header("Content-Type", body.startsWith("<") ? XML : JSON)
                .POST(HttpRequest.BodyPublishers.ofString(body.replace('\'', '"'))));
    }

    Subscription subscribe(String encoding, String token) {
        return new Subscription(client, request("/restconf/streams/NETCONF/" + encoding, token));
    }

    /** Runs something while a table cannot be read. */
    void without(String table, Runnable meanwhile) {
        database.change(sql -> sql.update("ALTER TABLE " + table + " RENAME TO hidden"));
        try {
            meanwhile.run();
        } finally {
            database.change(sql -> sql.update("ALTER TABLE hidden RENAME TO " + table));
        }
    }

    static void assertError(HttpResponse<String> reply, int status, String tag) {
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(status);
        assertThat(reply.headers().firstValue("Cache-Control")).hasValue("no-cache");
        assertThat(reply.body()).containsAnyOf("\"error-tag\":\"" + tag + "\"", "<error-tag>" + tag + "<");
    }

    @Override
    public void close() {
        restconf.close();
        server.close();
        tasks.close();
        database.close();
    }
}
