package org.vouchsafe.server.node;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.server.BackgroundTasks;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerTokens;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.api.CommonRoutes;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.api.OwnersOnly;
import org.vouchsafe.server.api.TokenRoutes;
import org.vouchsafe.server.console.CommonScreens;
import org.vouchsafe.server.console.Console;
import org.vouchsafe.server.console.ConsoleRedirect;
import org.vouchsafe.server.console.Sessions;
import org.vouchsafe.server.console.SignIn;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpsServer;
import org.vouchsafe.server.http.Limits;
import org.vouchsafe.server.http.Proxying;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.incident.IncidentRoutes;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.incident.Webhook;
import org.vouchsafe.server.restconf.Restconf;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.server.sso.OidcSettings;
import org.vouchsafe.server.sso.SingleSignOn;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.Sql;

/**
 * The infrastructure that both servers run on: data directory, keys, database, listeners and background tasks. They all
 * stop when the {@link Home} is closed.
 */
public final class Node {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final Home home;
    private final InstantSource clock;
    private final Listeners listeners;
    private final Limits limits;
    private final KeyRing keys;
    private final CredentialFiles tls;
    private final Database database;
    private final Tokens tokens;
    private final Optional<SingleSignOn> singleSignOn;
    private final List<Setting> settings;

    private final Incidents incidents;
    private final NodeWatch watch;
    private final Optional<BackupSchedule> backups;
    private final String kind;
    private final boolean hasOwners;
    private final BackgroundTasks tasks = new BackgroundTasks();
    private final Metrics metrics = new Metrics();
    private volatile Runnable soundness = () -> {};

    /**
     * Reads the settings that both servers have, refuses any unknown setting, and opens the database.
     *
     * @param settings the settings, of which the server has already read its own
     * @param keys the key ring, to which the server has already added its own keys
     * @param owners tests whether an owner with a given name exists; empty for a server that has no owners
     */
    public Node(
            Home home,
            Fields settings,
            KeyRing keys,
            ServeOptions options,
            int defaultPort,
            Schema schema,
            Tokens.Listener tokenListener,
            Optional<BiPredicate<Sql, String>> owners) {
        this.home = home;
        this.keys = keys;
        clock = options.clock();
        hasOwners = owners.isPresent();
        listeners = new Listeners(settings, options, defaultPort, hasOwners);
        Fields hook = settings.section("webhook");
        Optional<Webhook> webhook = Webhook.read(hook, Secrets.read(hook, "secret", "MASA_WEBHOOK_SECRET"), clock);
        webhook.ifPresent(present -> home.onClose(present::close));
        kind = schema.name();
        limits = Limits.read(settings);
        tls = keys.add(CredentialFiles.read(settings.section("tls"), "keys/tls.pem"));
        settings.section("tls").about("certificate", () -> tls().key().toJca());
        StoreSettings store = new StoreSettings(home, settings, options.database());
        backups = BackupSchedule.read(settings.section("backup"), home, kind, clock);
        Optional<OidcSettings> oidc = Optional.of(settings.section("oidc"))
                .filter(section -> !section.keys().isEmpty())
                .map(section -> OidcSettings.read(
                        section, Secrets.read(section, "client-secret", "MASA_OIDC_CLIENT_SECRET"), hasOwners));
        settings.refuseUnknown();
        this.settings = settings.settings();
        database = store.open(schema);
        store.remember();
        tokens = new Tokens(database, clock, tokenListener);
        singleSignOn =
                oidc.map(given -> new SingleSignOn(given, database, owners.orElse((sql, owner) -> false), clock));
        incidents = new Incidents(database, clock, incident -> webhook.ifPresent(present -> present.post(incident)));
        watch = new NodeWatch(incidents, keys, database, backups, clock);
        home.onClose(() -> BackgroundTasks.attempt("record incidents", incidents::flush));
        FirstToken.createIfNone(home, tokens, clock.instant());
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

    public BackgroundTasks tasks() {
        return tasks;
    }

    public Metrics metrics() {
        return metrics;
    }

    public Tokens tokens() {
        return tokens;
    }

    public Incidents incidents() {
        return incidents;
    }

    /**
     * Sets a check that throws while the database's content cannot be trusted. The server then reports that it is not
     * ready, and keeps its old backups.
     */
    public void requireSoundStore(Runnable check) {
        soundness = check;
    }

    /** Where the console is, once the server listens. */
    public URI console() {
        return listeners.admin().uri().resolve("/console");
    }

    public Limits limits() {
        return limits;
    }

    public KeyRing keys() {
        return keys;
    }

    /** The address that the server listens on, or is configured to listen on. */
    public Endpoint endpoint() {
        return listeners.main();
    }

    /** The TLS key and certificate, as they are now. */
    public Credential tls() {
        return tls.get();
    }

    /** The endpoints that both admin APIs have. See {@link CommonRoutes} and {@link TokenRoutes} for the parameters. */
    public List<Object> commonApi(
            Class<?> server, BiConsumer<Sql, String> ownerCheck, Optional<OwnerTokens> ownerTokens) {
        return List.of(
                new Gate(tokens),
                new CommonRoutes(server, settings, () -> endpoint().uri()),
                new TokenRoutes(tokens, ownerCheck, ownerTokens, clock),
                new NodeRoutes(this),
                new IncidentRoutes(incidents));
    }

    /**
     * Serves the protocol endpoints, and the admin API and console on the same or a separate listener. Returns the
     * protocol's URL.
     */
    public URI listen(ServedRoutes served) {
        return listen(served, false);
    }

    /**
     * As {@link #listen(ServedRoutes)}, for a protocol that needs the client's own TLS connection. No proxy can have
     * added a header, so X-Forwarded-For is ignored.
     */
    public URI listenPassedThrough(ServedRoutes served) {
        return listen(served, true);
    }

    /** Whether {@code public-url} shows that other machines can reach the server, whatever address it listens on. */
    public boolean hasPublicName() {
        return listeners.hasPublicName();
    }

    /** Whether a listener has proxies that send the PROXY protocol. */
    public boolean usesProxyProtocol() {
        return listeners.usesProxyProtocol();
    }

    private URI listen(ServedRoutes served, boolean passesTlsThrough) {
        StoreProbe probe = new StoreProbe(database, served.locks());
        home.onClose(probe::close);
        MetricsAccess access = new MetricsAccess(tokens, clock);
        access.refresh();
        HealthRoutes health = new HealthRoutes(() -> requireReady(probe), metrics, access, limits.trustedProxies());
        AtomicReference<Routes> apiRoutes = new AtomicReference<>();
        List<Object> console = console(served, caller -> ApiClient.within(requireNonNull(apiRoutes.get()), caller));
        Restconf restconf = new Restconf(
                new Restconf.Server(kind, served.state(), served.modules()),
                new Gate(tokens),
                this::adminUrl,
                incidents,
                tasks,
                clock);
        apiRoutes.set(routes(
                listeners.areTwo() ? List.of() : served.protocol(),
                served.api(),
                restconf.routes(),
                console,
                List.of(health)));
        home.onClose(() -> home.remove(Home.RUN_FILE));
        home.onClose(tasks::close);
        listeners.start(
                () -> routes(
                        served.protocol(),
                        Restconf.discovery(served.modules()),
                        List.of(health),
                        listeners.hasPortal()
                                ? Stream.of(served.api(), console, List.of(new OwnersOnly()))
                                        .flatMap(List::stream)
                                        .toList()
                                : List.of()),
                requireNonNull(apiRoutes.get()),
                passesTlsThrough,
                this::open);
        home.onClose(restconf::close);
        announce();
        logAddresses();
        new KeyUpkeep(keys, home, metrics, clock).start(tasks, tls, this::announce);
        backups.ifPresent(schedule -> scheduleBackups(schedule, requireNonNull(apiRoutes.get())));
        tasks.every(Duration.ofSeconds(1), "record incidents", watch::look);
        incidents
                .kinds()
                .forEach(each ->
                        metrics.gauge("incidents.open", () -> incidents.openCount(each), "category", each.name()));
        tasks.every(Duration.ofMillis(250), "run database maintenance", database::tidy);
        tasks.every(MetricsAccess.REFRESH, "read the tokens for metrics", access::refresh);
        metrics.gauge("http.connections", listeners::openConnections);
        metrics.gauge(
                "heap.used.bytes",
                () -> Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
        return endpoint().uri();
    }

    private List<Object> console(ServedRoutes served, Function<Caller, ApiClient> api) {
        Console console = new Console(
                kind,
                Stream.concat(served.screens().stream(), CommonScreens.all(hasOwners).stream())
                        .toList(),
                new Sessions(database, tokens, singleSignOn, clock),
                api);
        return List.of(
                console, new SignIn(console, singleSignOn, this::adminUrl, this::publicUrl), new ConsoleRedirect());
    }

    private static Routes routes(List<?>... groups) {
        return new Routes(Stream.of(groups).<Object>flatMap(List::stream).toList());
    }

    private HttpsServer open(Endpoint where, Proxying proxying, Routes routes) {
        HttpsServer server = new HttpsServer(where, tls, routes, limits, proxying, metrics);
        home.onClose(server::close);
        return server;
    }

    private URI adminUrl() {
        return listeners.adminUrl(tls().certificate());
    }

    private URI publicUrl() {
        return listeners.publicUrl(tls().certificate());
    }

    private void logAddresses() {
        if (listeners.hasPortal()) {
            LOG.info("the console and API for owners are at {}", publicUrl().resolve("/console"));
        }
        if (singleSignOn.isPresent()) {
            LOG.info(
                    "the identity provider must allow redirects to {}{}",
                    adminUrl().resolve(SignIn.CALLBACK),
                    listeners.hasPortal() ? " and " + publicUrl().resolve(SignIn.CALLBACK) : "");
        }
    }

    private void announce() {
        RunFile.write(home, listeners.admin(), tls().certificate(), tokens.localSecret());
    }

    private void scheduleBackups(BackupSchedule schedule, Routes api) {
        tasks.every(
                Duration.ofSeconds(5),
                "run the scheduled backup",
                () -> schedule.runIfDue(ApiClient.within(api, Caller.local()), soundness));
        metrics.gauge("backup.age.seconds", schedule::ageInSeconds);
    }

    private void requireReady(StoreProbe probe) {
        soundness.run();
        probe.require();
        for (CredentialFiles key : keys.all()) {
            if (key.notAfter().isBefore(clock.instant())
                    || (key.fault().isPresent() && !key.get().key().works())) {
                throw new UnavailableException("the key " + key.setting() + " has expired or cannot sign");
            }
        }
    }
}
