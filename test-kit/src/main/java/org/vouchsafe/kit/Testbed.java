package org.vouchsafe.kit;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.vouchsafe.agent.Agent;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.MasaUri;

/**
 * A manufacturer with its MASA, and a customer's registrar that admits any of its devices, on free ports. The registrar
 * calls this MASA and no other, whatever an IDevID says.
 */
public final class Testbed implements AutoCloseable {
    private static final String CUSTOMER = "acme";
    private static final Logger GRIZZLY_LOG = Logger.getLogger("org.glassfish.grizzly");

    static {
        // Grizzly logs every start and stop, the latter as a warning, which would clutter users' test output. A log
        // level that the user has set is left unchanged.
        if (GRIZZLY_LOG.getLevel() == null && GRIZZLY_LOG.getParent().getName().isEmpty()) {
            GRIZZLY_LOG.setLevel(Level.SEVERE);
        }
    }

    private final Path folder;
    private final boolean scratch;
    private final AdminCalls admin;
    private final String host;
    private final InstantSource clock;
    private final List<Cert> idevidCas;
    private final Factory factory;
    private final Path signingFile;
    private final URI masaUrl;
    private final List<Cert> masaAnchors;
    private final List<Cert> voucherAnchors;
    private final Registrar registrar;
    private final URI registrarUrl;
    private final Deque<Runnable> extras = new ConcurrentLinkedDeque<>();
    private final String batch = Bytes.random(2).hex().toUpperCase(Locale.ROOT);
    private final AtomicInteger minted = new AtomicInteger();
    private Masa masa;

    private Testbed(Builder builder) {
        folder = builder.folder.orElseGet(Folders::scratch);
        scratch = builder.folder.isEmpty();
        admin = new AdminCalls(masaFolder(), registrarFolder());
        host = builder.host;
        clock = builder.clock;
        Home home = Home.take(masaFolder());
        factory = new Factory(
                home.occupy(() -> home.credential(
                        "keys/test-idevid-ca.pem",
                        () -> Factory.named("Example Devices IDevID CA", clock).ca())),
                clock);
        idevidCas = Stream.concat(Stream.of(factory.ca().certificate()), builder.idevidCas.stream())
                .toList();
        masa = Masa.open(home, options(0));
        masaUrl = home.occupy(masa::listen);
        builder.voucherKey.ifPresent(type -> home.occupy(() -> admin.giveOwnRoot(masa, type, clock.instant())));
        voucherAnchors = masa.voucherAnchors();
        masaAnchors = Stream.concat(voucherAnchors.stream(), masa.anchors().stream())
                .distinct()
                .toList();
        signingFile = ownSigningFile().orElse(masaFolder().resolve("keys/signing.pem"));
        registrar = home.occupy(() -> Registrar.open(
                Home.take(registrarFolder()),
                options(0),
                new RegistrarOptions(
                        Optional.of(masaUrl.toString()), masaAnchors, Optional.of("any"), Optional.of(0))));
        registrarUrl = home.occupy(registrar::listen);
    }

    /** Starts a testbed on the loopback address, in a temporary directory. */
    public static Testbed start() {
        return builder().start();
    }

    public static Builder builder() {
        return new Builder();
    }

    public URI masaUrl() {
        return masaUrl;
    }

    public URI registrarUrl() {
        return registrarUrl;
    }

    /** The same registrar, over CoAP and DTLS. */
    public URI coapsUrl() {
        return registrar.otherAddresses().get(0);
    }

    /**
     * Creates a registrar-agent that the registrar trusts, with its own working directory. It onboards pledges in
     * responder mode (BRSKI-PRM).
     */
    public Agent agent() {
        String name = "agent-" + Bytes.random(4).hex();
        return new Agent(admin.addAgent(name), registrar.certificate(), folder.resolve(name));
    }

    /**
     * Records the device as sold to the customer, whose name at the MASA is "acme". Its vouchers then assert {@code
     * verified}.
     */
    public void sell(Cert idevid) {
        admin.sell(idevid, CUSTOMER, domainCa(), new JsonBuilder());
    }

    /** Sells the device so that the MASA, as a cloud registrar, redirects it to the customer's registrar. */
    public void sellWithRedirect(Cert idevid) {
        admin.sell(idevid, "acme-by-redirect", domainCa(), new JsonBuilder().put("registrar-url", registrarUrl));
    }

    /**
     * Sells the device so that the MASA, as a cloud registrar, issues a voucher that sends it to the customer's EST
     * server. That server is set up to accept the device.
     */
    public void sellWithEstDomain(Cert idevid) {
        admin.sell(
                idevid,
                "acme-by-est",
                domainCa(),
                new JsonBuilder()
                        .put("est-url", registrarUrl)
                        .put("est-anchor", registrar.certificate().pem()));
        admin.expectFromCloud(idevid.subject().serialNumber().orElseThrow());
    }

    /** Exactly the trust anchors that a device needs to verify this MASA's vouchers. */
    public List<Cert> voucherAnchors() {
        return voucherAnchors;
    }

    /** The {@link #voucherAnchors}, followed by the MASA's other root CAs. The root of its TLS certificate is last. */
    public List<Cert> masaAnchors() {
        return masaAnchors;
    }

    /** The root of the registrar's domain. */
    public Cert domainCa() {
        return registrar.anchor();
    }

    public Factory factory() {
        return factory;
    }

    /** The MASA's data directory, for {@code masa ... --dir}. */
    public Path masaFolder() {
        return folder.resolve("masa");
    }

    /** The registrar's data directory, for {@code masa registrar ... --dir}. */
    public Path registrarFolder() {
        return folder.resolve("registrar");
    }

    /** An IDevID with a new serial number, for firmware or a {@link Pledge}. */
    public Credential mint(KeyType type) {
        return factory.mint(
                "SN-%s-%04d".formatted(batch, minted.incrementAndGet()),
                type,
                Optional.of(MasaUri.parse(masaUrl.toString())));
    }

    /** A new simulated device with a P-256 key. */
    public Pledge.Builder pledge() {
        return pledge(KeyType.P256);
    }

    public Pledge.Builder pledge(KeyType type) {
        return Pledge.builder(mint(type), voucherAnchors).clock(clock);
    }

    /**
     * Creates vouchers that this MASA would never issue, with its real key, so that only the chosen defect is wrong.
     */
    public BadVouchers badVouchers() {
        return new BadVouchers(KeyFiles.credential(signingFile, signingFile), registrar.certificate(), clock);
    }

    /** Starts a registrar that answers every pledge with a bad voucher. It stops with this testbed. */
    public FaultyRegistrar faultyRegistrar(Defect defect) {
        Path tls = registrarFolder().resolve("keys/tls.pem");
        FaultyRegistrar faulty = new FaultyRegistrar(host, KeyFiles.credential(tls, tls), badVouchers(), defect);
        extras.push(faulty::close);
        return faulty;
    }

    /**
     * Makes the device ready for SZTP at {@link #registrarUrl}: sells it, orders and loads its voucher, and stages a
     * configuration, to be merged.
     *
     * @throws MalformedException if the configuration is invalid YANG data
     */
    public void stage(Cert idevid, Bytes configuration) {
        String serial = idevid.subject().serialNumber().orElseThrow();
        sell(idevid);
        admin.orderAndLoadVoucher(serial, CUSTOMER);
        admin.stage(serial, configuration);
    }

    /** Starts an SZTP bootstrap server that answers every device with bad data. It stops with this testbed. */
    public FaultyBootstrapServer faultyBootstrapServer(SztpDefect defect) {
        FaultyBootstrapServer faulty = new FaultyBootstrapServer(host, badVouchers(), defect, clock);
        extras.push(faulty::close);
        return faulty;
    }

    /** Runs something while the MASA is stopped, and then starts it again at the same address. */
    public synchronized void withoutMasa(Runnable work) {
        masa.close();
        try {
            work.run();
        } finally {
            masa = Masa.open(Home.take(masaFolder()), options(masaUrl.getPort()));
            masa.listen();
        }
    }

    @Override
    public synchronized void close() {
        extras.forEach(Runnable::run);
        extras.clear();
        registrar.close();
        masa.close();
        if (scratch && Files.exists(folder)) {
            Folders.delete(folder);
        }
    }

    private Optional<Path> ownSigningFile() {
        return voucherAnchors.stream()
                .map(root -> ProductKeyFiles.of(
                                masaFolder(), Product.DEFAULT, root.key().fingerprint())
                        .signing())
                .filter(Files::exists)
                .findFirst();
    }

    private ServeOptions options(int port) {
        return new ServeOptions(Optional.of(host), Optional.of(port), Optional.empty(), idevidCas, clock);
    }

    /** Configures a testbed, for example for real firmware that has its IDevID and trust anchors built in. */
    public static final class Builder {
        private final List<Cert> idevidCas = new ArrayList<>();
        private Optional<Path> folder = Optional.empty();
        private Optional<KeyType> voucherKey = Optional.empty();
        private String host = Endpoint.LOOPBACK;
        private InstantSource clock = InstantSource.system();

        private Builder() {}

        /** Keeps the keys and databases in this directory, so that the trust anchors are the same in every run. */
        public Builder folder(Path value) {
            folder = Optional.of(value);
            return this;
        }

        /** Signs vouchers with a key of this type, such as ML-DSA-65, under a root of that type. The default is P-256. */
        public Builder voucherKey(KeyType value) {
            voucherKey = Optional.of(value);
            return this;
        }

        /** Also trusts this manufacturer's CA. */
        public Builder trust(Cert idevidCa) {
            idevidCas.add(idevidCa);
            return this;
        }

        /**
         * Listens on this address of this machine, so that devices on the network can connect. The default is loopback.
         */
        public Builder host(String value) {
            host = value;
            return this;
        }

        /** The clock of both servers and of the simulated devices. TLS between the servers uses the system clock. */
        public Builder clock(InstantSource value) {
            clock = value;
            return this;
        }

        public Testbed start() {
            return new Testbed(this);
        }
    }
}
