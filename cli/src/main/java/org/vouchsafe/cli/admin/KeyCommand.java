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

@Command(description = "See, create and replace a server's keys.", subcommands = KeyCreateCommand.class)
public final class KeyCommand {
    private static final Duration PICK_UP = Duration.ofSeconds(15);

    @Command(aliases = "show", description = "List keys, with their certificates' expiry.")
    int list(@Mixin Target target) {
        return target.either((api, printer) -> printer.list(
                api.at("keys").all(), "", "name", "type", "subject", "not-after", "expires-soon", "fault"));
    }

    @Command(description = "Print a key's certificate as PEM, such as the signing one for pledges that are to hold it.")
    int certificate(
            @Parameters(paramLabel = "NAME", description = "As the list has it.") String name, @Mixin Target target) {
        return target.either((api, printer) -> {
            Item.Members key = key(api, name);
            // The store knows only a product's first certificate, which may have been rotated since.
            if (name.startsWith("products.")
                    && JsonMembers.optional(key, "file").isEmpty()) {
                JsonMembers.optional(key, "fault").ifPresent(fault -> {
                    throw new CommandFailedException(fault);
                });
            }
            printer.out().print(JsonMembers.text(key, "pem"));
        });
    }

    @Command(description = "Save a MASA's anchors and its log's key: voucher-ca.pem, masa-ca.pem and log-key.txt.")
    int anchors(
            @Option(names = "--out", required = true, paramLabel = "DIR", description = "The folder for the files.")
                    Path folder,
            @Mixin Target target) {
        Outbox outbox = new Outbox(folder);
        return target.masa((api, printer) -> {
            Item.Members anchors = api.at("trust-anchors").get();
            Map<String, String> files = TrustFiles.of(anchors);
            files.forEach((name, content) -> LocalFiles.write(outbox.named(name), Bytes.utf8(content)));
            printer.result(anchors, "Saved " + String.join(", ", files.keySet()) + " in " + folder + ".");
            if (JsonMembers.objects(anchors, "voucher-anchors").size() > 1) {
                printer.note(
                        "voucher-ca.pem has the roots of several products. Firmware should hold its own product's alone.");
            }
        });
    }

    @Command(
            description =
                    "Replace the voucher-signing key, or the TLS certificate, under the same root. A running server takes it up by itself.")
    int rotate(
            @Option(names = "--tls", description = "The TLS certificate. A registrar has no other.") boolean tls,
            @Option(
                            names = "--host",
                            paramLabel = "NAME",
                            description =
                                    "With --tls: a name for it, beside localhost. Repeatable. Default: those it has.")
                    @Nullable
                    List<String> hosts,
            @Option(
                            names = "--root",
                            paramLabel = "F",
                            description = "Its root's key and certificate, if they have been taken out of the folder.")
                    Optional<Path> root,
            @Option(
                            names = "--force",
                            description = "Even if a product's pledges know the present signing certificate itself.")
                    boolean force,
            @Option(
                            names = "--product",
                            paramLabel = "NAME",
                            description = "The signing key that this product has of its own.")
                    Optional<String> product,
            @Mixin Target target) {
        Path folder = folderOf(target);
        boolean registrar = Files.exists(folder.resolve(Registrar.SETTINGS));
        if (product.isPresent() && (tls || registrar)) {
            throw new MalformedException("--product is for a MASA's signing keys, and not for TLS");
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
                    printer.note("A key that a product has of its own stays as it is. Rotate that with --product.");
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
            description =
                    "Move a MASA's TLS key to a root of its own, so that it cannot sign vouchers. Clients then need the new masa-ca.pem.")
    int separate(
            @Option(
                            names = "--prepare",
                            description = "Only add the new root to masa-ca.pem, so that clients can get it first.")
                    boolean prepare,
            @Option(
                            names = "--root",
                            paramLabel = "F",
                            description =
                                    "The key and certificate of the root for TLS. Default: a new one, in the folder.")
                    Optional<Path> root,
            @Mixin Target target) {
        Path folder = folderOf(target);
        AtomicReference<Cert> made = new AtomicReference<>();
        target.masa((api, printer) -> {
            KeyRotation rotation = new KeyRotation(folder, api, printer);
            if (!rotation.tlsSignsVouchers()) {
                printer.result(key(api, "tls"), "The TLS key is not under the root for vouchers. Nothing was changed.");
                return;
            }
            Optional<Cert> next = rotation.separate(root, prepare);
            if (next.isEmpty()) {
                printer.result(
                        key(api, "tls"),
                        "masa-ca.pem has the root for TLS. Give it to every client, then run this without --prepare.");
                return;
            }
            made.set(next.get());
            printer.note(
                    "Clients need the new masa-ca.pem, and devices get voucher-ca.pem. The former TLS keys can still"
                            + " sign vouchers: destroy every copy, in backups too.");
        });
        Cert next = made.get();
        return next == null ? Shell.DONE : awaitUse(target, "tls", next.pem());
    }

    static Path folderOf(Target target) {
        return target.dir().orElseThrow(() -> new MalformedException("keys are files, so give --dir"));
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
            throw new CommandFailedException("the product " + product
                    + " has no key of its own. Leave out --product, or give it one with `masa key create`");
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
                            + " hold the signing certificate itself,"
                            + " and would refuse another. "
                            + (signer.equals("signing")
                                    ? "Give it a signing key of its own first, then use --force"
                                    : "To replace it all the same, use --force"));
                });
    }

    /** While the server changes its TLS key, a call may meet the other one. */
    private static int awaitUse(Target target, String name, String pem) {
        AtomicBoolean inUse = new AtomicBoolean();
        for (long start = System.nanoTime(); !inUse.get(); LockSupport.parkNanos(inUse.get() ? 0 : 300_000_000)) {
            boolean late = System.nanoTime() - start > PICK_UP.toNanos();
            try {
                target.either((api, printer) -> api.at("keys")
                        .all()
                        .filter(key -> JsonMembers.text(key, "pem").equals(pem))
                        .findFirst()
                        .ifPresent(key -> {
                            inUse.set(true);
                            printer.result(
                                    key,
                                    "The new " + name + " certificate is in use, until "
                                            + JsonMembers.text(key, "not-after") + ".");
                        }));
            } catch (UnavailableException changing) {
                inUse.set(false);
            }
            if (late && !inUse.get()) {
                throw new CommandFailedException(
                        "the new key is written, but the server has not taken it up. See `masa key list`");
            }
        }
        return Shell.DONE;
    }
}
