package org.vouchsafe.cli.admin;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.masa.MasaKeys;
import org.vouchsafe.masa.keys.ProductKeyFiles;
import org.vouchsafe.masa.keys.Roots;
import org.vouchsafe.registrar.DomainKeys;
import org.vouchsafe.registrar.ca.CaFiles;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.KeyRules;

/** Replaces the key files in a server's data directory. Each such method returns the new certificate. */
final class KeyRotation {
    private static final String TLS = "tls";
    private static final String SIGNING = "signing";

    private final Path folder;
    private final Roots roots;
    private final List<Item.Members> keys;
    private final Printer printer;

    KeyRotation(Path folder, ApiClient api, Printer printer) {
        this.folder = folder;
        this.printer = printer;
        roots = new Roots(folder);
        keys = api.at("keys").all().toList();
    }

    Cert signing(Optional<Path> root) {
        Credential old = replaceable(SIGNING);
        Credential issuer = issuerOf(old, root.orElse(folder.resolve(Roots.VOUCHER_KEY)));
        KeyType type = old.key().algorithm().keyType();
        return replaceSigner(SIGNING, issuer, type.isPostQuantum() ? type : KeyType.P256);
    }

    /**
     * The new key has the same type as the old key, which may be the only one that the product's firmware can verify.
     */
    Cert productSigning(String name, Optional<Path> root) {
        Credential old = replaceable(name);
        Credential issuer = issuerOf(old, root.orElse(fileOf(name).resolveSibling(ProductKeyFiles.ROOT)));
        return replaceSigner(name, issuer, old.key().algorithm().keyType());
    }

    /** A registrar keeps its key, because MASAs and their audit logs identify it by that key. */
    Cert registrarTls(Optional<Path> root, List<String> hosts) {
        Credential old = replaceable(TLS);
        Credential issuer = issuerOf(old, root.or(() -> formerCaOf(old)).orElseGet(() -> fileOf("ca")));
        return replace(TLS, DomainKeys.registrar(issuer, old.key(), names(old, hosts), Instant.now()));
    }

    /** The new certificate is issued under the current root CA, which clients already trust. */
    Cert masaTls(Optional<Path> root, List<String> hosts) {
        Credential old = replaceable(TLS);
        boolean shared = signsVouchers(old.chain());
        Credential issuer = issuerOf(old, tlsIssuerFile(old, root, shared));
        if (shared) {
            printer.note("The TLS key is still under the voucher root CA, so it can sign vouchers."
                    + " Run `masa key separate` to fix that.");
        }
        return replace(TLS, MasaKeys.tls(issuer, names(old, hosts), Instant.now()));
    }

    /**
     * Moves TLS to a separate root CA. Each step can be repeated safely, so the next run completes an interrupted one.
     *
     * @param prepare stops once the root is published, so that clients can be given it before the server uses it
     * @return empty if it only prepared
     */
    Optional<Cert> separate(Optional<Path> root, boolean prepare) {
        Credential old = replaceable(TLS);
        if (signers()
                .anyMatch(name ->
                        chainOf(name).get(0).key().equals(old.certificate().key()))) {
            throw new CommandFailedException(
                    "the settings use one key for TLS and for vouchers. Configure a separate key for each first");
        }
        List<Cert> voucherAnchors = roots.voucherAnchors(chainOf(SIGNING));
        if (voucherAnchors.isEmpty()) {
            throw new CommandFailedException(
                    "the data directory does not contain the signing key's root CA. Put the certificate"
                            + " that devices trust in " + Roots.VOUCHER_ANCHOR
                            + ", or set `tls` to a certificate from another CA");
        }
        Credential issuer = root.isPresent() ? rootIn(root.get()) : ownTlsRoot();
        if (!issuer.certificate().isCa() || signsVouchers(issuer.chain())) {
            throw new MalformedException(
                    issuer.certificate() + " is trusted for vouchers, or is not a CA, so it cannot be the TLS root CA");
        }
        Credential next =
                MasaKeys.tls(KeyRules.classical(issuer), old.certificate().hosts(), Instant.now());
        roots.publish(voucherAnchors, issuer.top());
        return prepare ? Optional.empty() : Optional.of(replace(TLS, next));
    }

    /** Whether a device would accept a voucher that was signed with the current TLS key. */
    boolean tlsSignsVouchers() {
        return signsVouchers(chainOf(TLS));
    }

    /**
     * Scripts written when there was a single root CA pass the voucher root with --root. They keep working, but the TLS
     * root is used instead, so that TLS does not move back under the voucher root.
     */
    private Path tlsIssuerFile(Credential old, Optional<Path> given, boolean shared) {
        Path tlsRoot = folder.resolve(Roots.TLS_KEY);
        if (given.isEmpty()) {
            Path voucherRoot = folder.resolve(Roots.VOUCHER_KEY);
            boolean onlyRoot = !Files.exists(tlsRoot) && !Files.exists(folder.resolve(Roots.VOUCHER_ANCHOR));
            return shared || onlyRoot ? voucherRoot : tlsRoot;
        }
        Credential root = rootIn(given.get());
        if (isAbove(root, old) || !signsVouchers(root.chain())) {
            return given.get();
        }
        if (!Files.exists(tlsRoot)) {
            throw new MalformedException(
                    given.get() + " is the voucher root CA, and a TLS key under it could sign vouchers."
                            + " Give --root the TLS root CA, which was originally in " + Roots.TLS_KEY);
        }
        printer.note(given.get() + " is the voucher root CA, so " + Roots.TLS_KEY + " is used instead.");
        return tlsRoot;
    }

    /** During a rollover, a registrar's certificate stays under the former root. */
    private Optional<Path> formerCaOf(Credential own) {
        return own.chain().stream()
                .map(ca -> CaFiles.formerFile(folder, CaId.of(ca)))
                .filter(Files::exists)
                .findFirst();
    }

    private Credential ownTlsRoot() {
        Path file = folder.resolve(Roots.TLS_KEY);
        if (!Files.exists(file)) {
            if (roots.all().stream().anyMatch(Roots::isForTls)) {
                throw new MalformedException("clients may already trust the TLS root CA in " + Roots.ANCHORS
                        + ", but its private key is not at " + file + ". Give it with --root");
            }
            LocalFiles.createPrivateFolder(folder.resolve("keys"));
            KeyFiles.write(Roots.forTls(Instant.now()), file);
        }
        return rootIn(file);
    }

    private boolean signsVouchers(List<Cert> chain) {
        List<Cert> trusted = new ArrayList<>();
        signers().map(this::chainOf).forEach(signer -> {
            trusted.addAll(signer);
            trusted.addAll(roots.voucherAnchors(signer));
        });
        return Roots.cover(trusted, chain);
    }

    private Stream<String> signers() {
        return keys.stream().map(key -> JsonMembers.text(key, "name")).filter(name -> !name.equals(TLS));
    }

    /** The certificate in use, followed by any others in its PEM file. */
    private List<Cert> chainOf(String name) {
        List<Cert> chain = new ArrayList<>(KeyFiles.certificates(Bytes.utf8(JsonMembers.text(key(name), "pem"))));
        if (JsonMembers.text(key(name), "fault").isEmpty()) {
            pemFileOf(name).ifPresent(file -> chain.addAll(KeyFiles.certificates(file)));
        }
        return chain;
    }

    private Credential replaceable(String name) {
        Path file = fileOf(name);
        if (TextFiles.decode(LocalFiles.read(file, 4 << 20)).contains("ENCRYPTED")) {
            throw new CommandFailedException(
                    "the key " + name
                            + " is encrypted, and a rotated key would not be. Replace its file yourself: the server reloads it");
        }
        return KeyFiles.credential(file, file);
    }

    private Cert replaceSigner(String name, Credential issuer, KeyType type) {
        return replace(name, Roots.signerUnder(issuer, type, Instant.now()));
    }

    private Cert replace(String name, Credential next) {
        KeyFiles.write(next, fileOf(name));
        return next.certificate();
    }

    private Path fileOf(String name) {
        return pemFileOf(name)
                .orElseThrow(() -> new CommandFailedException(
                        "only a key that shares one PEM file with its certificate can be rotated. Replace the files of the `"
                                + name + "` setting yourself: the server reloads them"));
    }

    private Optional<Path> pemFileOf(String name) {
        return JsonMembers.optional(key(name), "file")
                .filter(file -> file.endsWith(".pem"))
                .map(Path::of);
    }

    private Item.Members key(String name) {
        return keys.stream()
                .filter(key -> JsonMembers.text(key, "name").equals(name))
                .findFirst()
                .orElseThrow(
                        () -> new CommandFailedException(
                                "the server has no `" + name
                                        + "` key. Under an upstream CA, have that CA issue the certificate and replace the files of `tls`: the server reloads them"));
    }

    private static Credential issuerOf(Credential old, Path file) {
        Credential issuer = rootIn(file);
        if (!isAbove(issuer, old)) {
            throw new MalformedException(
                    issuer.certificate()
                            + " is not an issuer in the current certificate's chain, so peers would not trust the new certificate");
        }
        return issuer;
    }

    private static Credential rootIn(Path file) {
        if (!Files.exists(file)) {
            throw new MalformedException("the root CA's private key is not at " + file + ". Give it with --root");
        }
        return KeyFiles.credential(file, file);
    }

    private static boolean isAbove(Credential issuer, Credential below) {
        return below.chain().stream().anyMatch(each -> each.isSignedBy(issuer.certificate()));
    }

    private static List<String> names(Credential old, List<String> hosts) {
        return hosts.isEmpty()
                ? old.certificate().hosts()
                : Stream.concat(ServeOptions.NONE.hostNames().stream(), hosts.stream())
                        .distinct()
                        .toList();
    }
}
