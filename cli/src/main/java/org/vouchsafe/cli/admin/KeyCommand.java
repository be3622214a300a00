package org.vouchsafe.cli.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.MasaKeys;
import org.vouchsafe.registrar.DomainKeys;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "See and replace a server's keys.")
public final class KeyCommand {
    private static final Duration PICK_UP = Duration.ofSeconds(15);

    @Command(aliases = "show", description = "List keys, with their certificates' expiry.")
    int list(@Mixin Target target) {
        return target.either((api, printer) ->
                printer.list(api.at("keys").all(), "", "name", "subject", "not-after", "expires-soon", "fault"));
    }

    @Command(description = "Print a key's certificate as PEM, such as the signing one for pledges that are to hold it.")
    int certificate(
            @Parameters(paramLabel = "NAME", description = "As the list has it.") String name, @Mixin Target target) {
        return target.either((api, printer) -> printer.out()
                .print(JsonMembers.text(
                        api.at("keys")
                                .all()
                                .filter(key -> JsonMembers.text(key, "name").equals(name))
                                .findFirst()
                                .orElseThrow(() -> OperationDeclinedException.notFound("key", name)),
                        "pem")));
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
                            description = "The root's key and certificate, if they have been taken out of the folder.")
                    Optional<Path> root,
            @Option(
                            names = "--force",
                            description = "Even if a product's pledges know the present signing certificate itself.")
                    boolean force,
            @Mixin Target target) {
        Path folder = target.dir().orElseThrow(() -> new MalformedException("keys are files, so give --dir"));
        boolean registrar = Files.exists(folder.resolve(Registrar.SETTINGS));
        String name = tls || registrar ? "tls" : "signing";
        AtomicReference<String> made = new AtomicReference<>("");
        target.either((api, printer) -> {
            if (name.equals("signing") && !force) {
                refuseIfPledgesKnowSigner(api);
            }
            Path file = fileOf(api, name);
            if (TextFiles.decode(LocalFiles.read(file, 4 << 20)).contains("ENCRYPTED")) {
                throw new CommandFailedException(
                        "the key " + name
                                + " is encrypted, and a new one would not be. Replace its file yourself: the server reloads it");
            }
            Path issuerFile = root.orElseGet(() -> registrar ? fileOf(api, "ca") : folder.resolve(MasaKeys.ROOT));
            if (!Files.exists(issuerFile)) {
                throw new MalformedException("the root's key is not at " + issuerFile + ". Give it with --root");
            }
            Credential next = successor(
                    KeyFiles.credential(file, file),
                    KeyFiles.credential(issuerFile, issuerFile),
                    name,
                    registrar,
                    requireNonNullElse(hosts, List.of()));
            KeyFiles.write(next, file);
            made.set(next.certificate().pem());
        });
        return awaitUse(target, name, requireNonNull(made.get()));
    }

    /** A registrar keeps its key, by which MASAs and their logs know it. */
    private static Credential successor(
            Credential old, Credential issuer, String name, boolean registrar, List<String> hosts) {
        if (old.chain().stream().noneMatch(each -> each.isSignedBy(issuer.certificate()))) {
            throw new MalformedException(issuer.certificate()
                    + " is not above the present certificate, so peers would not trust the new one");
        }
        List<String> names = hosts.isEmpty()
                ? old.certificate().hosts()
                : Stream.concat(ServeOptions.NONE.hostNames().stream(), hosts.stream())
                        .distinct()
                        .toList();
        if (registrar) {
            return DomainKeys.registrar(issuer, old.key(), names, Instant.now());
        }
        return name.equals("tls")
                ? MasaKeys.tls(issuer, names, Instant.now())
                : MasaKeys.signing(issuer, Instant.now());
    }

    private static void refuseIfPledgesKnowSigner(ApiClient api) {
        api.at("products")
                .all()
                .filter(product -> JsonMembers.objects(product, "settings").stream()
                        .anyMatch(setting -> JsonMembers.text(setting, "key").equals("pledge-knows-signer")
                                && Values.flag(JsonMembers.text(setting, "value"))))
                .findFirst()
                .ifPresent(product -> {
                    throw new CommandFailedException("pledges of the product " + JsonMembers.text(product, "name")
                            + " hold the signing certificate itself,"
                            + " and would refuse another. Give it a signing key of its own first, then use --force");
                });
    }

    private static Path fileOf(ApiClient api, String name) {
        return api.at("keys")
                .all()
                .filter(key -> JsonMembers.text(key, "name").equals(name))
                .flatMap(key -> JsonMembers.optional(key, "file").stream())
                .filter(file -> file.endsWith(".pem"))
                .map(Path::of)
                .findFirst()
                .orElseThrow(() -> new CommandFailedException(
                        "only a key that shares one PEM file with its certificate can be rotated. Replace the files of the `"
                                + name + "` setting yourself: the server reloads them"));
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
