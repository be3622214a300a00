package org.vouchsafe.cli.pledge;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.pledge.Membership;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.json.JsonBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "reenroll",
        description = {
            "Renew a simulated device's domain certificate (LDevID).",
            "The device authenticates with its current LDevID, and also downloads the domain's CA"
                    + " certificates again."
        })
final class ReenrollCommand extends Action {
    private static final String CERTIFICATE = ".ldevid.pem";
    private static final String KEY = ".ldevid.key";
    private static final String CAS = ".domain-ca.pem";

    @Option(
            names = "--registrar",
            required = true,
            paramLabel = "URL",
            description = "The registrar, such as https://localhost:8443 or coaps://localhost:5684.")
    URI registrar;

    @Option(
            names = "--ldevid",
            required = true,
            paramLabel = "FILE",
            description = "The current LDevID: the NAME.ldevid.pem file that `masa pledge onboard` wrote.")
    Path ldevid;

    @Option(
            names = "--key",
            paramLabel = "FILE",
            description = "The LDevID's private key. Default: NAME.ldevid.key next to the certificate, or else the"
                    + " certificate file itself.")
    Optional<Path> key = Optional.empty();

    @Option(
            names = "--domain-ca",
            paramLabel = "FILE",
            description = "The domain's CA certificates that the device trusts. Default: NAME.domain-ca.pem next to"
                    + " the LDevID.")
    Optional<Path> domainCas = Optional.empty();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The directory to write the new certificate, key and CA certificates to. Default: the"
                    + " LDevID's directory, where they replace the old files.")
    Optional<Path> folder = Optional.empty();

    @Option(
            names = "--enroll",
            paramLabel = "PROTOCOL",
            description = "The enrollment protocol: est (default), or cmp for BRSKI-AE.")
    Pledge.EnrollmentProtocol enrollment = Pledge.EnrollmentProtocol.EST;

    @Option(
            names = "--no-clock",
            description = "Simulate a device without a clock, which cannot check validity periods.")
    boolean noClock;

    @Option(
            names = "--patience",
            paramLabel = "DURATION",
            description = "How long to keep retrying while the registrar defers the request, for example until an"
                    + " operator approves it. Default: 5m.")
    Duration patience = Duration.ofMinutes(5);

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        Providers.installNativeForTls();
        Membership current = new Membership(
                DeviceOptions.credential(ldevid, key),
                KeyFiles.certificates(domainCas.orElse(ldevid.resolveSibling(name() + CAS))));
        Narrator narrator = new Narrator(err(), new Outbox(folder()), name(), false);
        Pledge.Builder device = Pledge.builder(current)
                .enrollment(enrollment)
                .patience(patience)
                .observer(narrator);
        Membership next = (noClock ? device.withoutClock() : device).build().reenroll(registrar, current, this::save);
        new Printer(out(), err(), json)
                .object(
                        new JsonBuilder()
                                .put("ldevid", file(CERTIFICATE).toString())
                                .put("key", file(KEY).toString())
                                .put("domain-ca", file(CAS).toString())
                                .put(
                                        "expires-at",
                                        next.ldevid().certificate().notAfter().toString())
                                .item(),
                        () -> {});
        return Shell.DONE;
    }

    /**
     * Two files cannot be replaced atomically, so a third file holds the new key and certificate until both have been
     * replaced.
     */
    private void save(Membership next) {
        Path both = file(".ldevid-new.pem");
        KeyFiles.write(next.ldevid(), both);
        KeyFiles.write(next.domainCas(), file(CAS));
        KeyFiles.write(next.ldevid(), file(CERTIFICATE), file(KEY));
        try {
            Files.delete(both);
        } catch (IOException e) {
            err().println("cannot remove " + both + ": " + LocalFiles.reason(e));
        }
    }

    private Path file(String extension) {
        return folder().resolve(name() + extension);
    }

    private Path folder() {
        return folder.orElse(ldevid.resolveSibling(""));
    }

    private String name() {
        return String.valueOf(ldevid.getFileName()).replaceFirst("(\\.ldevid(-new)?)?\\.[^.]*$", "");
    }
}
