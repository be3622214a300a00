package org.vouchsafe.registrar;

import static java.util.stream.Collectors.toMap;

import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.admin.AgentRoutes;
import org.vouchsafe.registrar.admin.CertificateRoutes;
import org.vouchsafe.registrar.admin.PledgeRoutes;
import org.vouchsafe.registrar.admin.StockRoutes;
import org.vouchsafe.registrar.cmp.CmpResponder;
import org.vouchsafe.registrar.cmp.Transactions;
import org.vouchsafe.registrar.coaps.CoapsServer;
import org.vouchsafe.registrar.coaps.CoapsSettings;
import org.vouchsafe.registrar.console.RegistrarScreens;
import org.vouchsafe.registrar.https.BrskiRoutes;
import org.vouchsafe.registrar.https.CmpRoutes;
import org.vouchsafe.registrar.https.EstDialects;
import org.vouchsafe.registrar.https.EstRoutes;
import org.vouchsafe.registrar.https.SztpRoutes;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.onboarding.Admission;
import org.vouchsafe.registrar.onboarding.AgentOnboarding;
import org.vouchsafe.registrar.onboarding.CloudAdmission;
import org.vouchsafe.registrar.onboarding.Enrollment;
import org.vouchsafe.registrar.onboarding.Issuance;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.registrar.onboarding.SztpAdmission;
import org.vouchsafe.registrar.onboarding.Telemetry;
import org.vouchsafe.registrar.onboarding.VoucherRelay;
import org.vouchsafe.registrar.onboarding.Watch;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.registrar.pledges.OwnCertificates;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.Rulings;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.registrar.status.CertificateWatch;
import org.vouchsafe.registrar.status.Crls;
import org.vouchsafe.registrar.status.StatusListener;
import org.vouchsafe.registrar.sztp.SztpSettings;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.LastKnown;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.node.Node;
import org.vouchsafe.server.node.ServedRoutes;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.restconf.OperationalState;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.server.store.Schema;

/** A registrar and its data directory. Opening it initializes a new directory, and {@link #listen} starts serving. */
public final class Registrar implements Service {
    public static final String SETTINGS = "registrar.yaml";
    public static final Schema SCHEMA = new Schema("registrar", 2);

    private static final Logger LOG = LoggerFactory.getLogger(Registrar.class);

    private static final int DEFAULT_PORT = 8443;

    private final KeyRing keys = new KeyRing();
    private final Node node;
    private final Domain domain;
    private final Records records;
    private final OwnCertificates known;
    private final CertificateWatch certificateWatch;
    private final OnboardingServices services;
    private final Rulings rulings;
    private final Optional<Crls> crls;
    private final SztpParts sztp;
    private final CoapsSettings coaps;
    private volatile Optional<URI> coapsUrl = Optional.empty();
    private final Optional<StatusListener> status;
    private volatile Optional<URI> statusUrl = Optional.empty();
    private final ExecutorService workers = Threads.pool("onboarding", 64, Integer.MAX_VALUE);

    /** Takes exclusive use of the data directory until the registrar is closed, or until opening fails. */
    public static Registrar open(Home home, ServeOptions options, RegistrarOptions more) {
        return home.occupy(() -> new Registrar(home, options, more));
    }

    private Registrar(Home home, ServeOptions options, RegistrarOptions more) {
        Fields settings = YamlFile.read(home.settingsFile(SETTINGS, Registrar.class));
        InstantSource clock = options.clock();
        domain = new Domain(home, settings, keys, options, this::storeId);
        Manufacturers manufacturers = ManufacturerSettings.read(settings, home, options, more, this::tls, keys);
        Admission.Policy policy = settings.overridden("admit", more.admit()).choice("admit", Admission.Policy.APPROVED);
        List<Cert> knownDomains = settings.certificates("known-domains");
        coaps = CoapsSettings.read(settings.section("coaps"), more.coapsPort());
        status = StatusListener.read(settings, domain.own().map(ca -> ca::cas));
        SztpSettings sztpSettings = new SztpSettings(settings, keys);
        node = new Node(home, settings, keys, options, DEFAULT_PORT, SCHEMA, Tokens.NOBODY, Optional.empty());
        domain.faultOf(node.tls()).ifPresent(fault -> {
            throw settings.section("tls").fault("certificate", fault);
        });
        sztpSettings.requireServedBy(node.tls().certificate(), settings);
        home.trust("idevid-cas", options.idevidCas());
        home.trust("masa-cas", more.masaCas());
        Supplier<List<Cert>> inUse = () -> Stream.of(
                        node.tls().chain(),
                        domain.issuer().caCertificates(),
                        sztpSettings.owner().map(owner -> owner.get().chain()).orElse(List.of()))
                .flatMap(List::stream)
                .distinct()
                .toList();
        records = Records.open(node, manufacturers, inUse);
        domain.upstream().ifPresent(ca -> {
            ca.attach(node, records.writes());
            domain.publishAnchor(home, node.tls());
        });
        home.onClose(() -> Threads.finish(workers));
        known = new OwnCertificates(node.database(), inUse, knownDomains, clock);
        known.note();
        certificateWatch =
                new CertificateWatch(node.incidents(), records.certificates(), use -> domain.faults(node.tls(), use));
        Admission admission = new Admission(policy);
        Watch watch = new Watch(node.incidents(), manufacturers, records.pledges());
        Issuance issuance = new Issuance(
                domain.issuer(), domain.profiles(), manufacturers, records.pledges(), records.facts(), clock);
        services = services(manufacturers, admission, watch, issuance);
        rulings = new Rulings(records.pledges(), records.writes(), records.allowlist(), manufacturers, clock);
        crls = domain.own().map(ca -> new Crls(ca::cas, ca.points(), node.database(), clock));
        SztpAdmission sztpAdmission = new SztpAdmission(
                services, records.pledges(), admission, records.loaded(), issuance, watch, node::tls, clock);
        sztp = SztpParts.assemble(node, sztpSettings, records, services, sztpAdmission, rulings, crls, workers);
    }

    @Override
    public URI listen() {
        if (services.manufacturers().all().stream()
                .allMatch(each -> each.idevidCas().isEmpty())) {
            LOG.warn(
                    "no IDevID CA is trusted yet, so every pledge is refused. Add one with --idevid-ca, or in {}",
                    SETTINGS);
        }
        Supplier<Map<State, Long>> counts = new LastKnown<>(records.pledges()::counts, Map.of());
        for (State state : State.values()) {
            node.metrics().gauge("pledges", () -> counts.get().getOrDefault(state, 0L), "state", state.toString());
        }
        domain.own()
                .ifPresent(ca ->
                        node.tasks().every(Duration.ofSeconds(1), "reload changed CAs", () -> ca.refresh(node.tls())));
        node.tasks().every(Duration.ofSeconds(1), "record the registrar's certificates", known::note);
        node.tasks().every(Duration.ofMinutes(1), "check the issued certificates", certificateWatch::look);
        domain.upstream()
                .ifPresent(
                        ca -> node.tasks().every(Duration.ofSeconds(1), "forward revocations", ca::passOnRevocations));

        statusUrl = status.map(listener -> listener.listen(node, crls.orElseThrow()));
        coapsUrl = coaps.port()
                .map(asked -> URI.create("coaps://"
                        + new Endpoint(node.endpoint().host(), new CoapsServer(coaps, node, services).port())));
        return node.listenPassedThrough(new ServedRoutes(
                List.of(
                        new BrskiRoutes(
                                services,
                                new AgentOnboarding(
                                        services, records.agents(), records.pledges(), node::tls, node.clock())),
                        cmpRoutes(),
                        new EstDialects(),
                        new EstRoutes(services, crls),
                        sztp.protocol()),
                adminRoutes(),
                RegistrarScreens.all(),
                this::state,
                LockedWrites::lock,
                SztpRoutes.MODULES));
    }

    @Override
    public URI console() {
        return node.console();
    }

    @Override
    public ApiClient api() {
        return ApiClient.within(new Routes(adminRoutes()), Caller.local());
    }

    @Override
    public List<URI> otherAddresses() {
        return Stream.concat(coapsUrl.stream(), statusUrl.stream()).toList();
    }

    /** The registrar's certificate, which it presents to pledges and which MASAs verify. */
    public Cert certificate() {
        return node.tls().certificate();
    }

    /** The top of the domain's CA chain, which a MASA should record for the owner. */
    public Cert anchor() {
        List<Cert> chain = domain.issuer().chain();
        return chain.get(chain.size() - 1);
    }

    @Override
    public void close() {
        node.home().close();
    }

    private OperationalState state() {
        Map<State, Long> counts = records.pledges().counts();
        Stream<OperationalState.Anchor> makers = services.manufacturers().all().stream()
                .flatMap(maker -> maker.idevidCas().stream()
                        .map(ca -> new OperationalState.Anchor(OperationalState.Use.IDEVID_CA, maker.name(), ca)));
        return new OperationalState(
                List.of(),
                Stream.concat(
                                makers,
                                Stream.of(new OperationalState.Anchor(
                                        OperationalState.Use.DOMAIN_CA, "domain", anchor())))
                        .toList(),
                Stream.of(State.values())
                        .collect(toMap(state -> "pledges-" + state, state -> counts.getOrDefault(state, 0L))));
    }

    private CmpRoutes cmpRoutes() {
        Transactions transactions = new Transactions(node.database(), records.writes(), node.clock());
        node.tasks().every(Duration.ofSeconds(1), "expire idle CMP transactions", transactions::expire);
        return new CmpRoutes(new CmpResponder(
                services, records.certificates(), transactions, records.writes(), node::tls, node.clock()));
    }

    private UUID storeId() {
        return records.facts().id();
    }

    private OnboardingServices services(
            Manufacturers manufacturers, Admission admission, Watch watch, Issuance issuance) {
        InstantSource clock = node.clock();
        Pledges pledges = records.pledges();

        Telemetry telemetry = new Telemetry(known, pledges, watch, workers, clock);

        return new OnboardingServices(
                manufacturers,
                new VoucherRelay(node::tls, manufacturers, pledges, admission, records.loaded(), watch, workers, clock),
                telemetry,
                new Enrollment(
                        manufacturers,
                        pledges,
                        records.certificates(),
                        issuance,
                        new CloudAdmission(pledges, node::tls, clock),
                        telemetry,
                        clock),
                domain.issuer(),
                domain.trust(),
                domain.profiles());
    }

    private Credential tls() {
        return node.tls();
    }

    private List<Object> adminRoutes() {
        List<Object> routes = new ArrayList<>(node.commonApi(
                Registrar.class,
                (sql, owner) -> {
                    throw new MalformedException("a registrar has no owners");
                },
                Optional.empty()));
        Manufacturers manufacturers = services.manufacturers();

        routes.add(
                new PledgeRoutes(records.pledges(), rulings, records.denials(), records.certificates(), manufacturers));
        routes.add(new StockRoutes(records.allowlist(), records.loaded(), manufacturers));
        routes.add(sztp.api());
        routes.add(new AgentRoutes(records.agents(), domain.issuer(), domain.trust(), node::tls));
        routes.add(
                new CertificateRoutes(records.certificates(), rulings, domain.issuer(), domain.trust(), node.clock()));
        return routes;
    }
}
