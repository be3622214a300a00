package org.vouchsafe.cli.registrar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.toMap;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.DomainKeys;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CaSet;
import org.vouchsafe.registrar.ca.Rollover;
import org.vouchsafe.registrar.ca.StatusPoints;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.KeyRules;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "ca", description = "List the domain's CAs, and replace the CA that issues device certificates.")
final class CaCommand {
    private static final Duration RELOAD_TIMEOUT = Duration.ofSeconds(15);

    @Command(description = "List the issuing CA and the former CAs, with the number of devices that still use each.")
    int list(@Mixin Target target) {
        return target.registrar(CaCommand::print);
    }

    @Command(
            description = {
                "Switch to a new issuing CA.",
                "This requires --dir. The former CA's CRL is still served, and its devices get a"
                        + " certificate from the new CA when they renew."
            })
    int rollover(
            @Option(
                            names = "--certificate",
                            paramLabel = "FILE",
                            description =
                                    "The certificate of the new CA, with its chain. Default: a new root CA is created,"
                                            + " provided that the registrar created the current one.")
                    Optional<Path> certificate,
            @Option(
                            names = "--key",
                            paramLabel = "FILE",
                            description = "The private key of the new CA. Default: read from the --certificate file.")
                    Optional<Path> key,
            @Option(
                            names = "--cross-lifetime",
                            paramLabel = "DURATION",
                            defaultValue = "1y",
                            description =
                                    "How long the cross-certificates between the old and new root CAs are valid, such as 6mo."
                                            + " The value none creates no cross-certificates. Default: 1y.")
                    String crossLifetime,
            @Mixin Target target) {
        Path folder = folderOf(target);
        Instant now = Instant.now();
        Optional<Instant> crossUntil = Optional.of(crossLifetime)
                .filter(span -> !span.equals("none"))
                .map(span -> now.plus(Values.span(span)));
        if (key.isPresent() && certificate.isEmpty()) {
            throw new MalformedException("--key requires --certificate");
        }
        AtomicReference<CaId> made = new AtomicReference<>();
        target.registrar((api, printer) -> {
            Map<String, String> settings = api.at("settings")
                    .all()
                    .collect(toMap(
                            each -> JsonMembers.text(each, "key"),
                            each -> JsonMembers.text(each, "value"),
                            (one, other) -> one));
            Path file = ownFile(folder, settings, "ca.certificate")
                    .orElseThrow(() -> bySettings("the issuing CA is not stored in the registrar's own files"));
            Path keyFile = ownFile(folder, settings, "ca.key").orElse(file);
            Credential old = readPlain(file, keyFile);
            Credential next = certificate
                    .map(given -> readPlain(given, key.orElse(given)))
                    .orElseGet(() -> newRootAfter(old, now));
            new Rollover(folder)
                    .begin(file, keyFile, next, crossUntil, now)
                    .forEach(cross -> printer.note(
                            "Created the cross-certificate " + cross.number().toString(16) + " for " + cross
                                    + ", valid until " + cross.notAfter() + "."));
            made.set(CaId.of(next.certificate()));
            advise(settings.getOrDefault("ldevid.crl-url", ""), printer, !CaSet.shareRoot(old, next));
        });
        return await(target, cas -> JsonMembers.text(cas.get(0), "id").equals(String.valueOf(made.get())));
    }

    @Command(description = {"Finish a rollover: stop serving a former CA and its CRL.", "This requires --dir."})
    int retire(
            @Parameters(paramLabel = "ID", description = "The former CA's ID, as shown by `masa registrar ca list`.")
                    String id,
            @Option(
                            names = "--force",
                            description =
                                    "Retire the CA even if devices or agents still use certificates that it issued.")
                    boolean force,
            @Mixin Target target) {
        Path folder = folderOf(target);
        Predicate<Item.Members> isThatFormer = ca -> JsonMembers.text(ca, "id").equals(id)
                && JsonMembers.text(ca, "role").equals("former");
        target.registrar((api, printer) -> {
            Item.Members ca = api.at("cas")
                    .all()
                    .filter(isThatFormer)
                    .findFirst()
                    .orElseThrow(() -> OperationDeclinedException.notFound("former CA", id));
            if (!force
                    && Stream.of("devices", "agents")
                            .anyMatch(count -> !JsonMembers.text(ca, count).equals("0"))) {
                throw new CommandFailedException(
                        "this CA is still in use. Devices: " + JsonMembers.text(ca, "devices") + ", agents: "
                                + JsonMembers.text(ca, "agents") + ". See `masa registrar certificate list --from " + id
                                + "`. Have them renew, revoke them, or use --force");
            }
            printer.note("The retired CA's key is now in " + new Rollover(folder).retire(new CaId(id))
                    + ". Take it offline, and remove the CA from your RADIUS servers.");
        });
        return await(target, cas -> cas.stream().noneMatch(isThatFormer));
    }

    private static void print(ApiClient api, Printer printer) {
        printer.list(api.at("cas").all(), "", "id", "role", "devices", "agents", "not-after", "subject");
    }

    private static void advise(String crlUrl, Printer printer, boolean newRoot) {
        if (newRoot) {
            printer.note(
                    "Give domain-ca.pem, which now has both roots, to your RADIUS servers at once, and to each manufacturer before `masa registrar ca retire`.");
        } else {
            printer.note("Give the new CA and its CRL to your RADIUS servers at once.");
        }
        if (!crlUrl.isEmpty() && !crlUrl.contains("{ca}")) {
            printer.note(
                    "ldevid.crl-url is the same for both CAs, and one URL can serve only one CRL. Put {ca} in it, restart, and go on serving the former CA's CRL at the old URL.");
        }
    }

    /** A file outside the data directory may be shared with other programs, so it must not be replaced. */
    private static Optional<Path> ownFile(Path folder, Map<String, String> settings, String key) {
        Optional<Path> file = Optional.ofNullable(settings.get(key))
                .filter(name -> !name.isEmpty())
                .map(folder::resolve);
        if (file.isPresent() && !isInside(file.get(), folder)) {
            throw bySettings(key + " refers to a file outside the data directory");
        }
        return file;
    }

    private static boolean isInside(Path file, Path folder) {
        try {
            return file.toRealPath().startsWith(folder.toRealPath());
        } catch (IOException e) {
            return false;
        }
    }

    /** The copies that a rollover writes are not encrypted. */
    private static Credential readPlain(Path certificate, Path key) {
        String text = new String(LocalFiles.read(key, 4 << 20).toArray(), ISO_8859_1);
        if (text.contains("ENCRYPTED") || !text.contains("PRIVATE KEY")) {
            throw bySettings(key + " does not contain an unencrypted PEM private key");
        }
        return KeyRules.classical(KeyFiles.credential(certificate, key));
    }

    private static CommandFailedException bySettings(String why) {
        return new CommandFailedException(
                why + ". Change the settings yourself: move the current `ca` entry to `former-cas`, configure"
                        + " the new CA in `ca`, and restart");
    }

    private static Credential newRootAfter(Credential old, Instant now) {
        if (!StatusPoints.isBuiltIn(old.certificate())) {
            throw new MalformedException(
                    "the registrar did not create the current issuing CA, so give the new CA with --certificate");
        }
        return DomainKeys.newCa(now);
    }

    private static Path folderOf(Target target) {
        return target.dir()
                .orElseThrow(() ->
                        new MalformedException("this command changes key files in the data directory, so give --dir"));
    }

    /** Prints the CAs once the server has the change. */
    private static int await(Target target, Predicate<List<Item.Members>> changed) {
        AtomicBoolean done = new AtomicBoolean();
        for (long start = System.nanoTime(); !done.get(); LockSupport.parkNanos(done.get() ? 0 : 300_000_000)) {
            if (System.nanoTime() - start > RELOAD_TIMEOUT.toNanos()) {
                throw new CommandFailedException(
                        "the files were written, but the server has not reloaded them. See `masa incident list`");
            }
            target.registrar((api, printer) -> {
                if (changed.test(api.at("cas").all().toList())) {
                    done.set(true);
                    print(api, printer);
                }
            });
        }
        return Shell.DONE;
    }
}
