package org.vouchsafe.cli.doctor;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.inventory.Product;
import org.vouchsafe.masa.inventory.ProductSources;
import org.vouchsafe.masa.inventory.StoredProducts;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.masa.keys.ProductKeys;
import org.vouchsafe.masa.transparency.Checkpoint;
import org.vouchsafe.masa.transparency.PublicLog;
import org.vouchsafe.masa.transparency.StoreCheck;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.node.CredentialFiles;
import org.vouchsafe.server.node.KeyRing;
import org.vouchsafe.server.node.Secrets;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.ReadOnlyDatabase;

/**
 * A stopped MASA, as its files and its database show it. {@link Masa#open} is not used, because it creates whatever is
 * missing and migrates the database of an earlier release, which cannot be undone.
 */
final class StoppedServer implements Server {
    /** The database stores no priority; it comes from the code that raises an incident. A test keeps this set current. */
    static final Set<String> CRITICAL = Set.of("key-failure", "store-failure", "log-mismatch");

    private static final String PRODUCTS = "products";

    private final Home home;
    private final Fields settings;
    private final Supplier<ReadOnlyDatabase> database = new Once<>(this::openDatabase);
    private final Supplier<Credential> signing = new Once<>(this::loadSigningKey);
    private final Supplier<List<Product>> products = new Once<>(this::loadProducts);

    /** What it opens is closed together with the directory. */
    StoppedServer(Home home) {
        this.home = home;
        settings = YamlFile.read(home.file(Masa.SETTINGS));
    }

    int databaseVersion() {
        return database.get().version();
    }

    @Override
    public Path dir() {
        return home.folder();
    }

    @Override
    public Optional<String> setting(String key) {
        return setting(settings, key);
    }

    @Override
    public Key tls() {
        return key(
                Key.TLS,
                CredentialFiles.read(settings.section(Key.TLS), "keys/tls.pem").get());
    }

    @Override
    public List<Key> signers() {
        List<Key> keys = new ArrayList<>(List.of(key(Key.SIGNING, signing.get())));
        for (Product product : products.get()) {
            String name = ProductKey.nameFor(product.name());
            if (product.signing() instanceof ProductKey own) {
                Optional<Path> created = Optional.of(ProductKeyFiles.of(
                                        dir(), product.name(), own.root().key().fingerprint())
                                .signing())
                        .filter(file -> !isInHsm(name));
                keys.add(new Key(name, own.chain(), keyFile(name).or(() -> created), own.fault()));
            } else if (product.signing() instanceof CredentialFiles configured) {
                keys.add(key(name, configured.get()));
            }
        }
        return keys;
    }

    @Override
    public List<Policy> products() {
        return products.get().stream()
                .map(product -> new Policy(product.name(), product.idevidCas(), product.settings()))
                .toList();
    }

    @Override
    public List<OpenIncident> openIncidents() {
        return database.get()
                .snapshot(sql -> sql.list(
                        "SELECT id, kind, detail FROM incident WHERE open_key IS NOT NULL ORDER BY id DESC",
                        row -> new OpenIncident(
                                row.number("id"),
                                row.text("kind"),
                                row.text("detail"),
                                CRITICAL.contains(row.text("kind")))));
    }

    @Override
    public Optional<String> logFault() {
        ReadOnlyDatabase open = database.get();
        try {
            List<Checkpoint> signed = PublicLog.lastSigned(home).stream().toList();
            open.snapshot(sql -> StoreCheck.run(sql, signed));
            return Optional.empty();
        } catch (VerificationException e) {
            return Optional.of(requireNonNull(e.getMessage()));
        }
    }

    private Key key(String name, Credential credential) {
        return new Key(name, credential.chain(), keyFile(name), Optional.empty());
    }

    private Credential loadSigningKey() {
        requirePin(settings.section(Key.SIGNING));
        return CredentialFiles.readVoucherSigner(settings.section(Key.SIGNING), "keys/signing.pem")
                .get();
    }

    private List<Product> loadProducts() {
        Fields section = settings.section(PRODUCTS);
        for (String name : section.keys()) {
            Fields key = section.section(name).section(Key.SIGNING);
            requirePin(key);
            if (key.has("pkcs11")) {
                // If the HSM refuses the PIN for the MASA's key, this throws, and the PIN is not tried again for a
                // product's.
                requireNonNull(signing.get());
            }
        }
        ProductSources sources = new ProductSources(
                section, signing, home.anchors("idevid-cas"), Optional.of(new ProductKeys(dir(), new KeyRing())));
        section.refuseUnknown();
        return StoredProducts.read(database.get(), sources);
    }

    /** In the server's order: the setting, the last {@code --db}, then H2 in the data directory. */
    private ReadOnlyDatabase openDatabase() {
        String url = settings.secret("database")
                .or(() -> Optional.of(home.file("database.url"))
                        .filter(Files::exists)
                        .map(file -> LocalFiles.read(file, 4096).text().strip()))
                .orElseGet(this::embeddedUrl);
        ReadOnlyDatabase open = new ReadOnlyDatabase(
                url,
                Secrets.read(settings, "database-password", "MASA_DB_PASSWORD").get(),
                Masa.SCHEMA);
        home.onClose(open::close);
        return open;
    }

    private String embeddedUrl() {
        Path file = home.file("store/data.mv.db");
        if (!Files.exists(file)) {
            throw new MalformedException(
                    "the database " + file
                            + " is missing. If this MASA has been in use, restore a backup before you start it: in a new database no device has an owner");
        }
        return Database.embedded(home.file("store"));
    }

    /** An operator's shell often lacks the server's environment, and an HSM counts a login without a PIN as a wrong one. */
    private static void requirePin(Fields key) {
        if (key.has("pkcs11")
                && Secrets.read(key.section("pkcs11"), "pin", "MASA_PKCS11_PIN")
                        .get()
                        .isEmpty()) {
            throw new MalformedException(
                    "the key `" + key.name()
                            + "` is in an HSM, and no PIN is available. Set the variable that the server gets it from (by default MASA_PKCS11_PIN), or run this while the server is running");
        }
    }

    /** A product's name can contain dots, so the sections are matched against the key rather than split from it. */
    private static Optional<String> setting(Fields section, String key) {
        if (!key.contains(".")) {
            return Optional.of(String.join(", ", section.list(key))).filter(value -> !value.isEmpty());
        }
        return section.keys().stream()
                .filter(name -> key.startsWith(name + "."))
                .flatMap(name -> setting(section.section(name), key.substring(name.length() + 1)).stream())
                .findFirst();
    }
}
