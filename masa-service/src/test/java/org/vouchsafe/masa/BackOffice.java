package org.vouchsafe.masa;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.testing.Postgres;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;

/** One live MASA for a test class, and what its manufacturer's staff do to it. Tests share it, so names are unique. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class BackOffice {
    protected final TestClock clock = new TestClock();
    protected final Credential maker = TestMasa.ca("Maker CA", clock);
    protected TestMasa masa;
    protected ApiClient admin;
    protected Optional<String> database = Optional.empty();

    /** A product with a CA of its own. */
    public record Line(String name, Credential ca) {}

    /** The content of masa.yaml. */
    protected String settings() {
        return "{}";
    }

    /** The CAs of the default product. */
    protected Cert[] trusted() {
        return new Cert[] {maker.certificate()};
    }

    /** Whether the store is a PostgreSQL, in place of H2. */
    protected boolean onPostgres() {
        return false;
    }

    @BeforeAll
    protected void start(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), settings());
        database = onPostgres() ? Optional.of(Postgres.get().newDatabase()) : Optional.empty();
        masa = new TestMasa(folder, clock, database, trusted());
        admin = masa.masa.api();
    }

    @AfterAll
    protected void stop() {
        if (masa != null) {
            masa.close();
        }
    }

    /** A second way into the running MASA's store. */
    protected Database store() {
        return new Database(database.orElseGet(() -> Database.embedded(masa.folder.resolve("store"))), Masa.SCHEMA);
    }

    protected static String unique(String kind) {
        return kind + "-" + Bytes.random(4).hex();
    }

    /** An object of names and values in turn. */
    protected static JsonBuilder json(Object... members) {
        JsonBuilder view = new JsonBuilder();
        for (int i = 0; i < members.length; i += 2) {
            view.put((String) members[i], members[i + 1]);
        }
        return view;
    }

    protected static String pem(Credential credential) {
        return credential.certificate().pem();
    }

    protected static void declined(ThrowingCallable call, int status, String... reasons) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        HttpError.class,
                        error -> assertThat(error.status()).as(error.reason()).isEqualTo(status))
                .hasMessageContainingAll(reasons);
    }

    protected Line product(Object... settings) {
        Line line = new Line(unique("product"), TestMasa.ca(unique("Maker"), clock));
        admin.at("products", line.name).send("PATCH", json(settings).put("idevid-cas", pem(line.ca)));
        return line;
    }

    protected Credential caUnder(Credential issuer) {
        return new CertBuilder(Name.of(unique("Plant")), clock.instant()).ca().issuedBy(issuer, KeyType.P256);
    }

    /** A new domain meeting the device with this serial number under this CA. */
    protected Scene scene(String serial, Credential ca) {
        Scene scene = scene();
        scene.serial = serial;
        scene.device = scene.deviceUnder(ca);
        return scene;
    }

    protected static String chainOf(Scene scene) {
        return scene.device.chain().stream().map(Cert::pem).collect(joining());
    }

    protected Scene scene() {
        return new Scene(masa, maker, Format.CMS);
    }

    /** The scene's device meeting another domain, whose CA has the same name. */
    protected Scene elsewhere(Scene scene) {
        Scene other = new Scene(masa, maker, scene.format);
        other.serial = scene.serial;
        other.device = scene.device;
        return other;
    }

    /** Another maker's device with the scene's serial number, in another domain. */
    protected Scene twin(Scene scene, Credential ca) {
        Scene twin = elsewhere(scene);
        twin.device = twin.deviceUnder(ca);
        return twin;
    }

    protected String owner(Credential anchor) {
        String name = unique("owner");
        admin.at("owners").send("POST", json("name", name, "anchors", pem(anchor)));
        return name;
    }

    protected Item.Members changeOwner(String owner, Object... changes) {
        return admin.at("owners", owner).send("PATCH", json(changes));
    }

    /** Makes the scene's domain a new owner, and lists the device's IDevID as theirs. */
    protected String sell(Scene scene) {
        return sell(scene, scene.domainCa);
    }

    protected String sell(Scene scene, Credential anchor) {
        String owner = owner(anchor);
        importing(chainOf(scene), "owner", owner);
        return owner;
    }

    /** Imports a file, with options as names and values in turn. */
    protected Item.Members importing(String file, String... options) {
        ApiClient.Request request = admin.at("imports");
        for (int i = 0; i < options.length; i += 2) {
            request.with(options[i], Optional.of(options[i + 1]));
        }
        return request.send("POST", new ByteArrayInputStream(file.getBytes(UTF_8)));
    }

    protected Item.Members device(String serial) {
        return admin.at("devices", serial).get();
    }

    protected String ownerOf(String serial) {
        return JsonMembers.text(device(serial), "owner");
    }

    protected Item.Members alter(String serial, String action, Object... body) {
        return admin.at("devices", serial, action).send("POST", json(body));
    }

    protected List<Item.Members> vouchersOf(String serial) {
        return admin.at("vouchers")
                .with("serial-number", Optional.of(serial))
                .all()
                .toList();
    }

    protected String token(Object... body) {
        return token(unique("token"), json(body));
    }

    protected String token(String name, JsonBuilder body) {
        return JsonMembers.text(admin.at("tokens").send("POST", body.put("name", name)), "token");
    }

    /** The API over HTTPS, with a new token of this owner's. */
    protected ApiClient as(String owner) {
        return ApiClient.remote(
                masa.url, Tls.trusting(masa.masa.anchors(), Optional.empty()), token("role", "owner", "owner", owner));
    }

    /** A call over HTTPS. An empty token or body is left out. */
    protected WebClient.Reply call(String token, String method, String path, String body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(masa.url + "/api/v1" + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        return masa.send(token.isEmpty() ? request : request.header("Authorization", "Bearer " + token));
    }

    /** The result of an order or a renewal for one device. */
    protected static Item.Members place(ApiClient.Request route, String owner, String serial, Object... terms) {
        JsonBuilder order = json(terms).put("owner", owner).put("devices", List.of(serial));
        return JsonMembers.objects(route.send("POST", order), "results").get(0);
    }

    protected Item.Members order(String owner, String serial, Object... terms) {
        return place(admin.at("orders"), owner, serial, terms);
    }

    /** The voucher in a result, verified under the MASA's anchor. */
    protected Artifact voucher(Item.Members result) {
        assertThat(error(result)).isEmpty();
        Artifact voucher = Artifact.read(Bytes.fromBase64(JsonMembers.text(result, "voucher")));
        voucher.verify(masa.masa.anchors(), Optional.of(clock.instant()));
        return voucher;
    }

    protected static String error(Item.Members result) {
        return JsonMembers.text(result, "error");
    }

    protected static List<String> column(List<Item.Members> rows, String name) {
        return rows.stream().map(row -> JsonMembers.text(row, name)).toList();
    }

    protected Optional<DateTime> inDays(int days) {
        return Optional.of(DateTime.of(days(days)));
    }

    protected Instant days(int days) {
        return clock.instant().plus(Duration.ofDays(days));
    }
}
