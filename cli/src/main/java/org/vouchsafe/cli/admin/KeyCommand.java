package org.vouchsafe.cli.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.console.TrustFiles;
import org.vouchsafe.masa.keys.ProductKey;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "List, create and rotate a server's keys.", subcommands = KeyCreateCommand.class)
public final class KeyCommand {
    private static final Duration RELOAD_TIMEOUT = Duration.ofSeconds(15);

    @Command(aliases = "show", description = "List the server's keys, and when their certificates expire.")
    int list(@Mixin Target target) {
        return target.either((api, printer) -> printer.list(
                api.at("keys").all(), "", "name", "type", "subject", "not-after", "expires-soon", "fault"));
    }

    @Command(
            description = {
                "Print the certificate of a key as PEM.",
                "For example, export the voucher-signing certificate for devices that have it built in."
            })
    int certificate(
            @Parameters(
                            paramLabel = "NAME",
                            description = "The key's name as shown by `masa key list`, such as signing or tls.")
                    String name,
            @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members key = key(api, name);
            // The database has only a product's first certificate, which may have been rotated since.
            if (name.startsWith("products.")
                    && JsonMembers.optional(key, "file").isEmpty()) {
                JsonMembers.optional(key, "fault").ifPresent(fault -> {
                    throw new CommandFailedException(fault);
                });
            }
            printer.out().print(JsonMembers.text(key, "pem"));
        });
    }

    @Command(
            description = {
                "Export a MASA's trust anchors and the public key of its audit log.",
                "The files are voucher-ca.pem for devices, masa-ca.pem for TLS clients such as"
                        + " registrars, and log-key.txt for auditors."
            })
    int anchors(
            @Option(
                            names = "--out",
                            required = true,
                            paramLabel = "DIR",
                            description = "The directory to write the files to.")
                    Path folder,
            @Mixin Target target) {
        Outbox outbox = new Outbox(folder);
        return target.masa((api, printer) -> {
            Item.Members anchors = api.at("trust-anchors").get();
            Map<String, String> files = TrustFiles.of(anchors);
            files.forEach((name, content) -> LocalFiles.write(outbox.named(name), Bytes.utf8(content)));
            printer.result(anchors, "Saved " + String.join(", ", files.keySet()) + " in " + folder + ".");
            if (JsonMembers.objects(anchors, "voucher-anchors").size() > 1) {
                printer.note("voucher-ca.pem contains the root CAs of several products. Put only a product's own root"
                        + " CA in its firmware.");
            }
        });
    }

    @Command(
            description = {
                "Replace the voucher-signing key or the TLS certificate, under the same root CA.",
                "This requires --dir. A running server reloads the new key automatically."
            })
    int rotate(
            @Option(
                            names = "--tls",
                            description =
                                    "Replace the TLS certificate. Default: the voucher-signing key on a MASA. On a registrar,"
                                            + " the TLS certificate is always the one replaced.")
                    boolean tls,
            @Option(
                            names = "--host",
                            paramLabel = "NAME",
                            description =
                                    "With --tls: a host name for the certificate in addition to localhost, such as"
                                            + " masa.example.com. Repeatable. Default: the names in the current certificate.")
                    @Nullable
                    List<String> hosts,
            @Option(
                            names = "--root",
                            paramLabel = "FILE",
                            description =
                                    "A file with the root CA's private key and certificate. Needed only if they have been"
                                            + " moved out of the data directory.")
                    Optional<Path> root,
            @Option(
                            names = "--force",
                            description =
                                    "Rotate even if a product's devices have the current signing certificate built in. Those"
                                            + " devices will refuse vouchers signed with the new key.")
                    boolean force,
            @Option(
                            names = "--product",
                            paramLabel = "NAME",
                            description =
                                    "Rotate this product's own signing key. Default: the MASA's shared signing key.")
                    Optional<String> product,
            @Mixin Target target) {
        Path folder = folderOf(target);
        boolean registrar = Files.exists(folder.resolve(Registrar.SETTINGS));
        if (product.isPresent() && (tls || registrar)) {
            throw new MalformedException(
                    "--product applies only to a MASA's voucher-signing keys, not to TLS certificates");
        }
        String signer = product.map(ProductKey::nameFor).orElse("signing");
        List<String> names = requireNonNullElse(hosts, List.of());
        AtomicReference<Cert> made = new AtomicReference<>();
        target.either((api, printer) -> {
            KeyRotation rotation = new KeyRotation(folder, api, printer);
            if (registrar) {
                made.set(rotation.registrarTls(root, names));
            } else if (tls) {
                made.set(rotation.masaTls(root, names));
            } else {
                product.ifPresent(name -> requireOwnKey(api, name));
                if (product.isEmpty()
                        && api.at("keys")
                                .all()
                                .anyMatch(key -> JsonMembers.text(key, "name").startsWith("products."))) {
                    printer.note("Products that have their own signing key keep it. Rotate those keys with --product.");
                }
                if (!force) {
                    refuseIfPledgesKnowSigner(api, signer);
                }
                made.set(product.isPresent() ? rotation.productSigning(signer, root) : rotation.signing(root));
            }
        });
        return awaitUse(
                target,
                tls || registrar ? "tls" : signer,
                requireNonNull(made.get()).pem());
    }

    @Command(
            description = {
                "Move a MASA's TLS key to a separate root CA, so that it cannot sign vouchers.",
                "This requires --dir. TLS clients need the new masa-ca.pem afterwards."
            })
    int separate(
            @Option(
                            names = "--prepare",
                            description =
                                    "Only add the new root CA to masa-ca.pem, so that you can distribute it to clients before"
                                            + " the TLS certificate changes.")
                    boolean prepare,
            @Option(
                            names = "--root",
                            paramLabel = "FILE",
                            description =
                                    "A file with the private key and certificate of the root CA for TLS. Default: a new root"
                                            + " CA is created in the data directory.")
                    Optional<Path> root,
            @Mixin Target target) {
        Path folder = folderOf(target);
        AtomicReference<Cert> made = new AtomicReference<>();
        target.masa((api, printer) -> {
            KeyRotation rotation = new KeyRotation(folder, api, printer);
            if (!rotation.tlsSignsVouchers()) {
                printer.result(
                        key(api, "tls"),
                        "The TLS key is already separate from the voucher root CA. Nothing was changed.");
                return;
            }
            Optional<Cert> next = rotation.separate(root, prepare);
            if (next.isEmpty()) {
                printer.result(
                        key(api, "tls"),
                        "masa-ca.pem now contains the TLS root CA. Give it to every client, then run this command"
                                + " without --prepare.");
                return;
            }
            made.set(next.get());
            printer.note(
                    "Clients need the new masa-ca.pem, and devices get voucher-ca.pem. The former TLS keys can still"
                            + " sign vouchers: destroy every copy, including those in backups.");
        });
        Cert next = made.get();
        return next == null ? Shell.DONE : awaitUse(target, "tls", next.pem());
    }

    static Path folderOf(Target target) {
        return target.dir()
                .orElseThrow(() ->
                        new MalformedException("this command changes key files in the data directory, so give --dir"));
    }

    private static Item.Members key(ApiClient api, String name) {
        return api.at("keys")
                .all()
                .filter(key -> JsonMembers.text(key, "name").equals(name))
                .findFirst()
                .orElseThrow(() -> OperationDeclinedException.notFound("key", name));
    }

    private static void requireOwnKey(ApiClient api, String product) {
        JsonMembers.optional(api.at("products", product).get(), "signing-fault").ifPresent(fault -> {
            throw new CommandFailedException(fault);
        });
        if (api.at("keys").all().noneMatch(key -> JsonMembers.text(key, "name").equals(ProductKey.nameFor(product)))) {
            throw new CommandFailedException(
                    "the product " + product
                            + " does not have its own signing key. Leave out --product, or create a key with `masa key create`");
        }
    }

    private static void refuseIfPledgesKnowSigner(ApiClient api, String signer) {
        String inUse = JsonMembers.text(key(api, signer), "key-sha256");
        api.at("products")
                .all()
                .filter(product -> JsonMembers.text(
                                product.require("signing-certificate").asMembers("a certificate"), "key-sha256")
                        .equals(inUse))
                .filter(product -> JsonMembers.objects(product, "settings").stream()
                        .anyMatch(setting -> JsonMembers.text(setting, "key").equals("pledge-knows-signer")
                                && Values.flag(JsonMembers.text(setting, "value"))))
                .findFirst()
                .ifPresent(product -> {
                    throw new CommandFailedException("pledges of the product " + JsonMembers.text(product, "name")
                            + " have the current signing certificate built in,"
                            + " and would refuse a new one. "
                            + (signer.equals("signing")
                                    ? "First give the product its own signing key, then use --force"
                                    : "To replace it anyway, use --force"));
                });
    }

    /**
     * Waits until the server uses the new key. A call can fail while the server switches TLS keys, so it is retried.
     */
    private static int awaitUse(Target target, String name, String pem) {
        AtomicBoolean inUse = new AtomicBoolean();
        for (long start = System.nanoTime(); !inUse.get(); LockSupport.parkNanos(inUse.get() ? 0 : 300_000_000)) {
            boolean late = System.nanoTime() - start > RELOAD_TIMEOUT.toNanos();
            try {
                target.either((api, printer) -> api.at("keys")
                        .all()
                        .filter(key -> JsonMembers.text(key, "pem").equals(pem))
                        .findFirst()
                        .ifPresent(key -> {
                            inUse.set(true);
                            printer.result(
                                    key,
                                    "The new " + name + " certificate is in use, and is valid until "
                                            + JsonMembers.text(key, "not-after") + ".");
                        }));
            } catch (UnavailableException changing) {
                inUse.set(false);
            }
            if (late && !inUse.get()) {
                throw new CommandFailedException(
                        "the new key was written, but the server has not reloaded it. See `masa key list`");
            }
        }
        return Shell.DONE;
    }
}
