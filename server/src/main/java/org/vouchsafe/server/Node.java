package org.vouchsafe.server;

import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.CommonRoutes;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.Sql;

/** What either server stands on: its folder, store, listener and chores. They end when the folder is closed. */
public final class Node {
    private static final String REMEMBERED_DATABASE = "database.url";
    private static final String FIRST_TOKEN = "admin-token";

    private final Home home;
    private final InstantSource clock;
    private final Endpoint endpoint;
    private final Supplier<Credential> tls;
    private final Database database;
    private final Tokens tokens;
    private final List<Setting> settings;
    private final Chores chores = new Chores();
    private volatile Optional<Endpoint> listening = Optional.empty();

    /**
     * Reads the settings that both servers have, refuses any that nobody has read, and opens the store.
     *
     * @param settings with the server's own settings read already
     */
    public Node(Home home, Fields settings, ServeOptions options, int defaultPort, Schema schema) {
        this.home = home;
        clock = options.clock();
        Fields listen = settings.section("listen")
                .overridden("host", options.host())
                .overridden("port", options.port().map(String::valueOf));
        endpoint = new Endpoint(listen.text("host", Endpoint.LOOPBACK), listen.number("port", 0, 65_535, defaultPort));
        tls = CredentialFiles.read(settings.section("tls"), "keys/tls.pem");
        Optional<String> configured = settings.secret("database");
        settings.refuseUnknown();
        Optional<String> url = options.database().or(() -> configured).or(this::rememberedDatabase);
        database = new Database(url.orElseGet(() -> Database.embedded(home.file("store"))), schema);
        home.onClose(database::close);
        // A later run or command without --db must not fall back to an empty store, in which no device has an owner.
        options.database()
                .ifPresent(given -> LocalFiles.writeSecret(home.file(REMEMBERED_DATABASE), Bytes.utf8(given)));
        this.settings = settings.settings();
        tokens = new Tokens(database, clock);
        // Deleting the file after reading it is good practice, and must not bring a new token into being.
        if (!home.has(FIRST_TOKEN) && tokens.list(Page.Request.first(1)).items().isEmpty()) {
            Caller first = new Caller("admin-" + Bytes.random(3).hex(), Role.ADMIN, Optional.empty());
            String secret = tokens.create(first, clock.instant().plus(Duration.ofDays(365)), (sql, owner) -> {});
            LocalFiles.writeSecret(home.file(FIRST_TOKEN), Bytes.utf8(secret + "\n"));
        }
    }

    public Home home() {
        return home;
    }

    public InstantSource clock() {
        return clock;
    }

    public Database database() {
        return database;
    }

    public Chores chores() {
        return chores;
    }

    /** The TLS key and certificate, as they are now. */
    public Credential tls() {
        return tls.get();
    }

    /** The routes that both admin APIs have. See {@link CommonRoutes} for the parameters. */
    public List<Object> commonApi(Class<?> server, BiConsumer<Sql, String> ownerCheck) {
        return List.of(
                new Gate(tokens),
                new CommonRoutes(
                        server,
                        tokens,
                        settings,
                        () -> listening.orElse(endpoint).uri(),
                        ownerCheck,
                        clock));
    }

    /** Serves a protocol and an admin API, and gives the address. */
    public URI listen(List<Object> protocol, List<Object> api) {
        List<Object> all = Stream.of(protocol, api, List.<Object>of(new HealthRoutes(database)))
                .flatMap(List::stream)
                .toList();
        HttpsServer server = new HttpsServer(endpoint, tls, new Routes(all));
        home.onClose(chores::close);
        home.onClose(server::close);
        listening = Optional.of(server.endpoint());
        RunFile.write(home, server.endpoint(), tls().certificate(), tokens.localSecret());
        home.onClose(() -> RunFile.remove(home));
        return server.endpoint().uri();
    }

    private Optional<String> rememberedDatabase() {
        return Optional.of(home.file(REMEMBERED_DATABASE))
                .filter(Files::exists)
                .map(file -> LocalFiles.read(file, 4096).text().strip());
    }
}
