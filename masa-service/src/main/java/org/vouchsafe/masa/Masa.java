package org.vouchsafe.masa;

import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.masa.admin.ChangeRoutes;
import org.vouchsafe.masa.admin.DeviceRoutes;
import org.vouchsafe.masa.admin.ExpiryRoutes;
import org.vouchsafe.masa.admin.GroupRoutes;
import org.vouchsafe.masa.admin.ImportHistoryRoutes;
import org.vouchsafe.masa.admin.InsightRoutes;
import org.vouchsafe.masa.admin.OwnerNameRoutes;
import org.vouchsafe.masa.admin.OwnerRoutes;
import org.vouchsafe.masa.admin.ProductRoutes;
import org.vouchsafe.masa.admin.RotationRoutes;
import org.vouchsafe.masa.admin.TreeRoutes;
import org.vouchsafe.masa.admin.TrustRoutes;
import org.vouchsafe.masa.admin.VoucherRoutes;
import org.vouchsafe.masa.audit.Activity;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.audit.RefusalLog;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.brski.MasaRoutes;
import org.vouchsafe.masa.console.MasaScreens;
import org.vouchsafe.masa.expiry.Expiries;
import org.vouchsafe.masa.expiry.OwnerWebhooks;
import org.vouchsafe.masa.expiry.WebhookPosts;
import org.vouchsafe.masa.groups.Ovgs;
import org.vouchsafe.masa.inspection.Inspector;
import org.vouchsafe.masa.inventory.DeviceLists;
import org.vouchsafe.masa.inventory.Devices;
import org.vouchsafe.masa.inventory.ImportHistory;
import org.vouchsafe.masa.inventory.Importer;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.masa.inventory.PossibleMatches;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.inventory.ProductRoots;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.masa.inventory.Products;
import org.vouchsafe.masa.issuance.Authority;
import org.vouchsafe.masa.issuance.CloudRegistrar;
import org.vouchsafe.masa.issuance.LogAccess;
import org.vouchsafe.masa.issuance.Orders;
import org.vouchsafe.masa.keys.ProductKeys;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.masa.keys.TrustAnchors;
import org.vouchsafe.masa.transparency.LogRoutes;
import org.vouchsafe.masa.transparency.PublicLog;
import org.vouchsafe.masa.watch.ClaimWatch;
import org.vouchsafe.masa.watch.LogWatch;
import org.vouchsafe.masa.watch.RefusalWatch;
import org.vouchsafe.server.BackgroundTasks;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerTokens;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.node.Node;
import org.vouchsafe.server.node.ServedRoutes;
import org.vouchsafe.server.node.Service;
import org.vouchsafe.server.restconf.OperationalState;
import org.vouchsafe.server.revocation.Fetcher;
import org.vouchsafe.server.revocation.Revocation;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.server.sso.People;
import org.vouchsafe.server.store.Schema;

/** A MASA with its data directory. Opening it initializes a new directory; {@link #listen} starts serving. */
public final class Masa implements Service {
    public static final String SETTINGS = "masa.yaml";
    public static final Schema SCHEMA = new Schema("masa", 2);

    private static final Logger LOG = LoggerFactory.getLogger(Masa.class);

    private static final int DEFAULT_PORT = 9443;

    private final Node node;
    private final CredentialFiles signing;
    private final Inventory inventory;
    private final ProductRoots productRoots;
    private final Orders orders;
    private final VoucherLog log;
    private final RefusalLog refusals;
    private final Authority authority;
    private final PublicLog publicLog;
    private final ClaimWatch claimWatch;
    private final LogWatch logWatch;
    private final Optional<OvgsSettings> ovgs;
    private final OvgsTransport ovgsTransport;
    private volatile List<URI> otherAddresses = List.of();
    private final OwnerTokens ownerTokens;
    private final Expiries expiries;
    private final Optional<Fetcher> webhookFetcher;

    /** Takes ownership of the data directory, and releases it on close or if opening fails. */
    public static Masa open(Home home, ServeOptions options) {
        return open(home, options, (ovgs, settings, node) -> {
            throw new StartupException("only `masa serve` serves OVGS. Remove the ovgs section from " + SETTINGS);
        });
    }

    /** The same, for a MASA that can serve OVGS too. */
    public static Masa open(Home home, ServeOptions options, OvgsTransport ovgs) {
        return home.occupy(() -> new Masa(home, options, ovgs));
    }

    private Masa(Home home, ServeOptions options, OvgsTransport ovgsTransport) {
        this.ovgsTransport = ovgsTransport;
        Fields settings = YamlFile.read(home.settingsFile(SETTINGS, Masa.class));
        if (!settings.has("signing") || !settings.has("tls")) {
            MasaKeys.createIfNew(home, options);
        }
        ovgs = OvgsSettings.read(settings);
        KeyRing keys = new KeyRing();
        signing = keys.add(CredentialFiles.readVoucherSigner(settings.section("signing"), MasaKeys.SIGNING));
        List<Cert> given = Stream.concat(home.anchors("idevid-cas").stream(), options.idevidCas().stream())
                .toList();
        ProductSources products = new ProductSources(
                settings.section("products"), signing, given, Optional.of(new ProductKeys(home.folder(), keys)));
        for (Product product : products.withoutStore().products()) {
            if (product.signing() instanceof CredentialFiles own && !keys.all().contains(own)) {
                keys.add(own);
            }
        }
        Revocation revocation = new Revocation(settings.section("revocation"), this::isOnLoopback, options.clock());
        OwnerTokens.Limits tokenLimits = OwnerTokens.Limits.read(settings.section("owner-tokens"));
        webhookFetcher =
                settings.flag("owner-webhooks", true) ? Optional.of(revocation.ownersFetcher()) : Optional.empty();
        node = new Node(
                home,
                settings,
                keys,
                options,
                DEFAULT_PORT,
                SCHEMA,
                AdminEvent::appendToken,
                Optional.of(Owners::exists));
        inventory = new Inventory(node.database(), products, node.clock());
        productRoots = new ProductRoots(inventory);
        productRoots.watchKeys();
        home.trust("idevid-cas", options.idevidCas());
        log = new VoucherLog(node.database());
        node.requireSoundStore(log::requireIntact);
        refusals = new RefusalLog(node.database());
        claimWatch = new ClaimWatch(node.incidents(), log, inventory);
        RefusalWatch refusalWatch = new RefusalWatch(node.incidents(), inventory, refusals, claimWatch, node.clock());
        authority = new Authority(inventory, log, refusalWatch::saw, revocation, node.metrics(), node.clock());
        publicLog = new PublicLog(home, node.database(), log, node.clock());
        logWatch = new LogWatch(node.incidents(), publicLog);
        orders = new Orders(authority, inventory, log, node.clock());
        ownerTokens = new OwnerTokens(node.tokens(), tokenLimits, Owners::requireExisting);
        expiries = new Expiries(owners(), new DeviceLists(inventory), node.tokens(), node.clock());
        home.onClose(() -> BackgroundTasks.attempt("sign a checkpoint", this::signWhatIsNew));
        home.onClose(log::close);
        home.onClose(() -> BackgroundTasks.attempt("record refusals", refusals::flush));
    }

    @Override
    public URI listen() {
        if (inventory.catalog().idevidCas().isEmpty()) {
            LOG.warn(
                    "no IDevID CA is trusted yet, so no device is known. Add one with `masa product trust`, with --idevid-ca, or in {}",
                    SETTINGS);
        }
        MasaKeys.warnIfTlsCanSignVouchers(node);
        node.tasks().every(Duration.ofSeconds(1), "record refusals", refusals::flush);
        node.tasks().every(Duration.ofSeconds(1), "reload product keys", productRoots::watchKeys);
        node.metrics().gauge("log.broken", () -> publicLog.fault().isPresent() ? 1 : 0);
        node.tasks().every(Duration.ofSeconds(1), "sign a checkpoint", logWatch::advance);
        node.tasks().every(Duration.ofSeconds(1), "look for second claims", claimWatch::look);
        webhookFetcher
                .map(fetcher -> new WebhookPosts(node.database(), expiries, fetcher, node.clock()))
                .ifPresent(posts -> node.tasks().every(Duration.ofSeconds(1), "warn owners", posts::postDue));
        URI address = node.listen(new ServedRoutes(
                List.of(
                        new MasaRoutes(
                                authority,
                                new LogAccess(inventory, log, node.clock()),
                                new CloudRegistrar(authority, () -> node.tls().certificate(), node.clock())),
                        new LogRoutes(publicLog)),
                adminRoutes(),
                MasaScreens.all(ovgs.isPresent()),
                this::state,
                VoucherLog::lockLedger,
                List.of()));
        otherAddresses = ovgs.map(this::serveOvgs).stream().toList();
        return address;
    }

    @Override
    public List<URI> otherAddresses() {
        return otherAddresses;
    }

    @Override
    public URI console() {
        return node.console();
    }

    @Override
    public ApiClient api() {
        return ApiClient.within(new Routes(adminRoutes()), Caller.local());
    }

    /** The roots for vouchers and for TLS, in that order. */
    public List<Cert> anchors() {
        return KeyFiles.certificates(node.home().file(Roots.ANCHORS));
    }

    /** What pledges of the default product have to trust, and no more. */
    public List<Cert> voucherAnchors() {
        return inventory
                .catalog()
                .named(Product.DEFAULT)
                .flatMap(Product::ownKey)
                .map(own -> List.of(own.root()))
                .orElseGet(() -> new Roots(node.home().folder())
                        .voucherAnchors(signing.get().chain()));
    }

    @Override
    public void close() {
        node.home().close();
    }

    private URI serveOvgs(OvgsSettings settings) {

        return ovgsTransport.listen(Ovgs.on(inventory, owners(), orders, settings.ien(), node.clock()), settings, node);
    }

    private OperationalState state() {
        List<Product> products = inventory.catalog().products();
        return new OperationalState(
                products.stream()
                        .map(product -> new JsonBuilder()
                                .put("name", product.name())
                                .put("claim", product.claim())
                                .put("format", product.formats()))
                        .toList(),
                products.stream()
                        .flatMap(product -> product.idevidCas().stream()
                                .map(ca -> new OperationalState.Anchor(
                                        OperationalState.Use.IDEVID_CA, product.name(), ca)))
                        .toList(),
                Map.of("vouchers", log.lastId(), "refusals", node.metrics().total("refusals")));
    }

    /** The certificates by which devices authenticate this MASA, and the CAs that it created for itself. */
    private List<Cert> ownCertificates() {
        Stream<Cert> signing =
                inventory.catalog().products().stream().flatMap(product -> product.signingChain().stream());
        List<Cert> roots =
                node.home().has(Roots.ANCHORS) ? node.home().using(Roots.ANCHORS, KeyFiles::certificates) : List.of();
        return Stream.concat(signing, roots.stream()).distinct().toList();
    }

    private Owners owners() {
        return new Owners(inventory, this::ownCertificates);
    }

    private TrustAnchors trustAnchors() {
        Map<String, List<Cert>> signers = new LinkedHashMap<>();
        inventory.catalog().products().forEach(product -> signers.put(product.name(), product.signingChain()));
        return node.home()
                .using(
                        Roots.ANCHORS,
                        file -> TrustAnchors.of(
                                new Roots(node.home().folder()),
                                signers,
                                node.tls().chain(),
                                publicLog.key().toString()));
    }

    private void signWhatIsNew() {
        if (publicLog.isBehind()) {
            publicLog.advance();
        }
    }

    /** Whether every owner who can call it is on this machine, and so gains nothing by having it call loopback. */
    private boolean isOnLoopback() {
        return Networks.address(node.endpoint().host())
                .filter(address -> address.isLoopbackAddress()
                        && !node.hasPublicName()
                        && ovgs.flatMap(OvgsSettings::host)
                                .map(Networks::isLoopback)
                                .orElse(true)
                        && !node.usesProxyProtocol()
                        && !node.limits().trustedProxies().has(address))
                .isPresent();
    }

    private List<Object> adminRoutes() {
        List<Object> routes =
                new ArrayList<>(node.commonApi(Masa.class, Owners::requireExisting, Optional.of(ownerTokens)));
        routes.add(new RotationRoutes(ownerTokens));
        routes.add(new OwnerRoutes(owners()));
        routes.add(new OwnerNameRoutes(owners()));
        routes.add(new ExpiryRoutes(
                expiries, new OwnerWebhooks(node.database(), owners(), node.tokens(), webhookFetcher, node.clock())));
        routes.add(new TrustRoutes(this::trustAnchors, new Products(inventory)));
        People people = new People(node.database());
        routes.add(new DeviceRoutes(
                new Devices(inventory),
                new DeviceLists(inventory),
                new Importer(inventory),
                new PossibleMatches(inventory),
                people,
                node.clock()));
        routes.add(new ImportHistoryRoutes(new ImportHistory(inventory)));
        routes.add(new ChangeRoutes(node.database()));
        routes.add(new GroupRoutes(node.database(), node.clock()));
        routes.add(new ProductRoutes(new Products(inventory), productRoots));
        routes.add(new VoucherRoutes(orders, log, refusals, people, node.clock()));
        routes.add(new TreeRoutes(publicLog));
        routes.add(new InsightRoutes(
                new Activity(node.database(), refusals),
                new Inspector(inventory, authority.examiner(), () -> node.tls().certificate(), node.clock()),
                node.clock()));
        return routes;
    }
}
