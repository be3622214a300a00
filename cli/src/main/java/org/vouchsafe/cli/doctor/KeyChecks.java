package org.vouchsafe.cli.doctor;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.KeyRing;

/** The checks of the keys that the server uses. */
record KeyChecks(Server server, Instant now) {
    private static final int MAX_KEY_BYTES = 4 << 20;

    /** A pledge accepts a voucher from any key under its trust anchor (RFC 8995 section 5.6.1). */
    void sharedRoot(Consumer<Finding> report) {
        Server.Key tls = server.tls();
        if (!canSignVouchers(tls)) {
            return;
        }
        Finding finding = Finding.unsafe(
                        "The TLS key is under a root that devices trust for vouchers, so whoever steals it can sign vouchers.")
                .caution(
                        "Registrars and other clients cannot connect until they trust the new TLS root. Shipped devices that call this MASA as their cloud registrar and hold only the old root can never connect again: wait until they are onboarded or updated.");
        List<Server.Key> signers = server.signers();
        boolean oneKey = signers.stream()
                .anyMatch(signer ->
                        signer.certificate().key().equals(tls.certificate().key()));
        if (oneKey
                || !isPlainPem(tls)
                || roots().voucherAnchors(signers.get(0).chain()).isEmpty()) {
            finding = finding.step(
                            "Get a new TLS key and certificate from a CA that devices do not trust for vouchers. Leave the signing key as it is.")
                    .configure(tlsFiles(), Server.Key.TLS);
        } else {
            String separate = "key separate"
                    + (roots().all().stream().anyMatch(Roots::isForTls)
                            ? rootOption(dir().resolve(Roots.TLS_KEY))
                            : "");
            finding = finding.run(
                            "Create a root for TLS, and add it to masa-ca.pem:",
                            ShellText.masa(dir(), separate + " --prepare"))
                    .run(
                            "Give the new masa-ca.pem to every client. Then replace the TLS key:",
                            ShellText.masa(dir(), separate));
        }
        report.accept(
                finding.step(
                        "Former TLS keys can still sign vouchers. Destroy every copy, also in backups and on other nodes, unless it is also the signing key."));
    }

    void tlsName(Consumer<Finding> report) {
        Server.Key tls = server.tls();
        List<String> hosts = tls.certificate().hosts();
        if (!hosts.stream().allMatch(Networks::isLoopback)) {
            return;
        }
        String message = "The TLS certificate " + (hosts.isEmpty() ? "has no host name" : "is valid only for localhost")
                + ", so registrars on other machines cannot verify it";
        Finding finding = server.setting("trusted-proxies")
                        .filter(value -> !value.equals("none"))
                        .isPresent()
                ? Finding.note(message + ". That is harmless if your reverse proxy terminates TLS.")
                : Finding.unsafe(message + ".");
        String host = server.setting("public-url")
                .map(url -> Values.httpsUrl(url).getHost())
                .filter(name -> !Networks.isLoopback(name))
                .orElse("masa.example");
        report.accept(
                isRotatable(tls)
                        ? finding.run(
                                "Issue a certificate under the same root. For --host, give the name in your devices' MASA URI:",
                                rotation(tls, " --host " + ShellText.quote(host)))
                        : finding.step(
                                        "Get a certificate for the name in your devices' MASA URI, from a CA that registrars trust.")
                                .configure(tlsFiles(), Server.Key.TLS));
    }

    /** The TLS key comes first, so that it is checked even if an HSM is unreachable. */
    void expiry(Consumer<Finding> report) {
        expiry(server.tls()).ifPresent(report);
        server.signers().forEach(key -> expiry(key).ifPresent(report));
    }

    void signingKey(Consumer<Finding> report) {
        List<Server.Key> signers = server.signers();
        for (Server.Key key : signers) {
            if (key.fault().isPresent()) {
                report.accept(Finding.of(Finding.Status.NOT_CHECKED, "The key `" + key.name() + "` cannot be loaded."));
            } else if (key.file().isPresent()
                    && opensWithoutPassword(key, key.file().get())) {
                report.accept(
                        Finding.note("The key `" + key.name() + "` is unencrypted in "
                                        + key.file().get()
                                        + ". Whoever reads that file, or a backup of it, can sign vouchers.")
                                .caution(
                                        "Keep the same key, or one under the same root: shipped devices accept no other. `masa key rotate` cannot replace a key that is encrypted or in an HSM.")
                                .step(
                                        "Import the key into an HSM (" + key.name()
                                                + ".pkcs11), or encrypt it and give the server its password in MASA_KEY_PASSWORD. See docs/guides/keys.md."));
            }
        }
        Path first = dir().resolve("keys/signing.pem");
        if (Files.exists(first)
                && Stream.concat(signers.stream(), Stream.of(server.tls()))
                        .flatMap(key -> key.file().stream())
                        .noneMatch(file -> file.normalize().equals(first))
                && text(first).contains("BEGIN PRIVATE KEY")) {
            report.accept(
                    Finding.note(first + " is no longer used, but its unencrypted key can still sign vouchers.")
                            .step(
                                    "Move the file to offline storage. If masa.yaml lists it as a certificate file, keep its certificates there."));
        }
    }

    private Optional<Finding> expiry(Server.Key key) {
        if (key.fault().isPresent()) {
            return Optional.of(
                    Finding.unsafe("The key `" + key.name() + "` cannot be loaded or cannot sign: "
                                    + key.fault().get() + ".")
                            .step(
                                    "Put the key's files back from a backup or another node, or make its HSM available. A running server reloads the key by itself."));
        }
        Cert first =
                key.chain().stream().min(Comparator.comparing(Cert::notAfter)).orElseThrow();
        if (!first.notAfter().isBefore(now.plus(KeyRing.WARNING))) {
            return Optional.empty();
        }
        boolean own = first.equals(key.certificate());
        Finding finding = Finding.unsafe((own ? "The certificate" : "The CA certificate " + first + " in the chain")
                + " of the key `" + key.name() + "`"
                + (first.notAfter().isBefore(now) ? " expired on " : " expires on ") + first.notAfter() + ".");
        if (!key.name().equals(Server.Key.TLS) && isHeldByDevices(key)) {
            return Optional.of(
                    finding.caution(
                                    "A product has pledge-knows-signer: its shipped devices hold this signing certificate, and refuse vouchers from any other key. Do not rotate the key.")
                            .step(
                                    "Have the certificate reissued for the same key and name, test it with a device, and replace it in the key's file."));
        } else if (own && isRotatable(key)) {
            return Optional.of(finding.run(
                    "Replace the key. The root stays the same, so devices and clients accept the new one:",
                    rotation(key, "")));
        }
        return Optional.of(
                finding.caution(
                                key.name().equals(Server.Key.TLS)
                                        ? "Clients have to trust the new certificate's root."
                                        : "Shipped devices accept only vouchers under the root that they hold, so the root's key and name must not change.")
                        .step(
                                "Have the CA renew the certificate, and replace it in the key's file or HSM. A running server reloads changed files."));
    }

    /** A product with its own key does not depend on the MASA's. */
    private boolean isHeldByDevices(Server.Key key) {
        List<String> names = server.signers().stream().map(Server.Key::name).toList();
        return server.products().stream()
                .filter(product -> product.flag("pledge-knows-signer"))
                .map(product -> ProductKey.nameFor(product.name()))
                .anyMatch(own -> key.name().equals(names.contains(own) ? own : Server.Key.SIGNING));
    }

    private boolean canSignVouchers(Server.Key tls) {
        List<Cert> trusted = new ArrayList<>();
        for (Server.Key signer : server.signers()) {
            trusted.addAll(signer.chain());
            trusted.addAll(roots().voucherAnchors(signer.chain()));
        }
        return Roots.cover(trusted, tls.chain());
    }

    /** Whether {@code masa key rotate} can replace it: a plain PEM file, under a root that this MASA created. */
    private boolean isRotatable(Server.Key key) {
        boolean ofProduct = key.name().startsWith("products.");
        return isPlainPem(key)
                && (ofProduct ? server.certificateFile(key.name()).isEmpty() : Roots.cover(roots().all(), key.chain()));
    }

    private boolean isPlainPem(Server.Key key) {
        return key.fault().isEmpty()
                && key.file()
                        .filter(file -> file.toString().endsWith(".pem")
                                && server.certificateFile(key.name())
                                        .orElse(file)
                                        .equals(file)
                                && !text(file).contains("ENCRYPTED"))
                        .isPresent();
    }

    private String rotation(Server.Key key, String options) {
        String which;
        Path root;
        if (key.name().equals(Server.Key.TLS)) {
            which = " --tls";
            root = dir().resolve(
                            Roots.cover(roots().all().stream().limit(1).toList(), key.chain())
                                    ? Roots.VOUCHER_KEY
                                    : Roots.TLS_KEY);
        } else if (key.name().equals(Server.Key.SIGNING)) {
            which = "";
            root = dir().resolve(Roots.VOUCHER_KEY);
        } else {
            which = " --product " + ShellText.quote(key.name().replaceAll("^products\\.|\\.signing$", ""));
            root = key.file().orElseThrow().resolveSibling(ProductKeyFiles.ROOT);
        }
        return ShellText.masa(dir(), "key rotate" + which + options + rootOption(root));
    }

    private String rootOption(Path root) {
        return Files.exists(root) ? "" : " --root " + ShellText.offlineCopy(dir(), root);
    }

    private boolean opensWithoutPassword(Server.Key key, Path file) {

        // An unreadable file fails the check here, rather than passing for an encrypted one.
        text(file);
        try {
            KeyFiles.credential(server.certificateFile(key.name()).orElse(file), file, "");
            return true;
        } catch (MalformedException needsPassword) {
            return false;
        }
    }

    private static JsonBuilder tlsFiles() {
        return new JsonBuilder().put("certificate", "fullchain.pem").put("key", "privkey.pem");
    }

    private static String text(Path file) {
        return new String(LocalFiles.read(file, MAX_KEY_BYTES).toArray(), ISO_8859_1);
    }

    private Roots roots() {
        return new Roots(dir());
    }

    private Path dir() {
        return server.dir();
    }
}
