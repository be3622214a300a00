package org.vouchsafe.cli.pledge;

import static java.util.Objects.requireNonNull;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.CommandFailedException;
import org.vouchsafe.cli.shell.Outbox;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.pledge.BootstrapException;
import org.vouchsafe.pledge.BootstrapSource;
import org.vouchsafe.pledge.Bootstrapped;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.pledge.SztpDevice;
import org.vouchsafe.router.RestconfServer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "sztp",
        description = {
            "Simulate a router that bootstraps by Secure Zero Touch Provisioning (SZTP).",
            "The router gets a day-0 configuration, applies it, and prints each step. Scripts are" + " never run."
        })
final class SztpCommand extends Action {
    private static final Duration PAUSE = Duration.ofSeconds(5);

    /** A server that responds with one of these statuses may be waiting for its operator, so the device retries. */
    private static final Set<Integer> NOT_YET = Set.of(403, 404, 503);

    @Option(
            names = "--server",
            paramLabel = "URL",
            description = "A bootstrap server, such as https://localhost:8443. Repeatable.")
    List<URI> servers = new ArrayList<>();

    @Option(
            names = "--server-ca",
            paramLabel = "FILE",
            description = "A trust anchor that the device has for the bootstrap server's TLS certificate."
                    + " Repeatable. Default: the server is not trusted, so its data must be signed.")
    List<Path> serverCas = new ArrayList<>();

    @Option(
            names = "--dhcp-option",
            paramLabel = "HEX",
            description = "The value of DHCPv4 option 143 or DHCPv6 option 136 in hexadecimal, as printed by `masa"
                    + " registrar dhcp`. It is tried before --server.")
    Optional<String> dhcp = Optional.empty();

    @Option(
            names = "--media",
            paramLabel = "DIR",
            description = "The root directory of a USB stick, as written by `masa registrar media`. It is tried first.")
    Optional<Path> media = Optional.empty();

    @Mixin
    DeviceOptions device;

    @Option(
            names = "--ports",
            paramLabel = "NAME",
            split = ",",
            description = "The names of the router's Ethernet ports. Default: eth0,eth1,eth2,eth3.")
    List<String> ports = new ArrayList<>();

    @Option(
            names = "--nonce",
            description = "Send a nonce. The voucher must contain it, unless --accept-nonceless is given.")
    boolean nonce;

    @Option(names = "--no-csr", description = "Do not request a domain certificate (LDevID).")
    boolean noCsr;

    @Option(names = "--xml", description = "Use XML for the SZTP messages. Default: JSON.")
    boolean xml;

    @Option(
            names = "--restconf-port",
            paramLabel = "N",
            description = "After bootstrapping, serve RESTCONF on this port of 127.0.0.1 until Ctrl-C. Use 0 for"
                    + " any free port. Default: exit after bootstrapping.")
    Optional<Integer> restconfPort = Optional.empty();

    @Option(
            names = "--client-ca",
            paramLabel = "FILE",
            description = "With --restconf-port: require clients to present a certificate from this CA. Default:"
                    + " any local client is accepted.")
    List<Path> clientCas = new ArrayList<>();

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "The directory to write SERIAL.ldevid.pem and its key to, if the device receives an"
                    + " LDevID. Default: the current directory.")
    Path folder = Path.of("");

    @Option(
            names = "--save-artifacts",
            description =
                    "Also save the configuration, the scripts and the conveyed information in the --out directory.")
    boolean saveArtifacts;

    @Override
    public Integer call() {
        BootstrapSource[] sources = sources();
        if (device.format.isPresent()
                || device.enrollment != Pledge.EnrollmentProtocol.EST
                || !device.naming.equals("certificate")) {
            throw badUsage("--format, --enroll and --naming apply only to BRSKI, not to SZTP");
        } else if (restconfPort.filter(port -> port < 0 || port > 65_535).isPresent()) {
            throw badUsage("--restconf-port must be from 0 to 65535");
        }
        Pledge.Builder builder = device.devices(false).get();
        Outbox outbox = new Outbox(folder);
        Pledge pledge = builder.observer(
                        new Narrator(err(), outbox, builder.build().serialNumber(), saveArtifacts))
                .build();
        SztpDevice router = configured(pledge.sztp());
        Bootstrapped done = patiently(router, sources);
        out().println(SafeText.of(pledge.serialNumber()) + " has bootstrapped. Its interfaces:");
        router.router().summary().forEach(line -> out().println("  " + line));
        done.ldevid().ifPresent(ldevid -> {
            Path file = outbox.file(pledge.serialNumber(), ".ldevid.pem");
            KeyFiles.write(ldevid, file, outbox.file(pledge.serialNumber(), ".ldevid.key"));
            out().println("Its LDevID is in " + file + ".");
        });
        restconfPort.ifPresent(port -> {
            RestconfServer server = router.router()
                    .serve(
                            new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
                            done.ldevid().orElse(pledge.idevid()),
                            KeyFiles.certificates(clientCas));
            out().println("listening on " + server.uri() + "/restconf");
            Serving.untilStopped(server);
        });
        return Shell.DONE;
    }

    private BootstrapSource[] sources() {
        BootstrapSource[] sources = Stream.of(
                        media.map(BootstrapSource::media).stream(),
                        dhcp.map(hex -> BootstrapSource.dhcp(Bytes.fromHex(hex.replace(":", "")))).stream(),
                        servers.stream().map(BootstrapSource::server))
                .flatMap(Function.identity())
                .toArray(BootstrapSource[]::new);
        if (sources.length == 0) {
            throw badUsage("give --server, --dhcp-option or --media");
        }
        return sources;
    }

    private SztpDevice configured(SztpDevice.Builder builder) {
        if (!ports.isEmpty()) {
            builder.ports(ports);
        }
        if (nonce) {
            builder.withNonce();
        }
        if (noCsr) {
            builder.withoutCsr();
        }
        if (xml) {
            builder.xml();
        }
        return builder.serverAnchors(KeyFiles.certificates(serverCas)).build();
    }

    private Bootstrapped patiently(SztpDevice router, BootstrapSource... sources) {
        for (Duration waited = PAUSE; ; waited = waited.plus(PAUSE)) {
            try {
                return router.bootstrap(sources);
            } catch (BootstrapException e) {
                if (!NOT_YET.contains(e.status().orElse(0)) || waited.compareTo(device.patience) > 0) {
                    throw new CommandFailedException(requireNonNull(e.getMessage()));
                }
                err().println("trying again in " + PAUSE.toSeconds() + " s");
                LockSupport.parkNanos(PAUSE.toNanos());
            }
        }
    }
}
