package org.vouchsafe.cli.registrar;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.cli.serve.Serving;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.coap.Discovery;
import org.vouchsafe.registrar.proxy.Circuits;
import org.vouchsafe.registrar.proxy.TcpRelay;
import org.vouchsafe.registrar.proxy.UdpRelay;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.http.Endpoint;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "proxy",
        description = "Run a join proxy, which relays DTLS and TLS for devices that have no route to the registrar.")
final class ProxyCommand extends Action {
    private static final int CIRCUITS_EACH = 4;

    @Option(
            names = "--registrar",
            required = true,
            paramLabel = "URL",
            description =
                    "The registrar, as coaps://HOST:PORT or https://HOST:PORT. Give the option twice to relay both.")
    List<URI> registrars = new ArrayList<>();

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: 127.0.0.1.")
    String host = Endpoint.LOOPBACK;

    @Option(
            names = "--coaps-port",
            paramLabel = "N",
            description = "The UDP port for DTLS, which devices learn through CoAP discovery. Default: any free port.")
    int coapsPort;

    @Option(names = "--port", paramLabel = "N", description = "The TCP port for TLS. Default: any free port.")
    int port;

    @Option(
            names = "--discovery-port",
            paramLabel = "N",
            description = "The UDP port for CoAP discovery. Default: 5683.")
    int discoveryPort = Discovery.PORT;

    @Option(
            names = "--interface",
            paramLabel = "NAME",
            description =
                    "Also answer multicast discovery on this network interface, such as eth0. Use it with --host ::")
    Optional<String> link = Optional.empty();

    @Option(
            names = "--circuits",
            paramLabel = "N",
            description = "The maximum number of connections to relay at the same time, from 1 to 4096. Each client"
                    + " address may use 4. Default: 128.")
    int most = 128;

    @Option(
            names = "--idle",
            paramLabel = "DURATION",
            description = "Close a relayed connection after it has been idle for this long. Default: 70s.")
    Duration idle = Duration.ofSeconds(70);

    @Option(
            names = "--proxy-protocol",
            description = "Send each TLS client's address to the registrar with the PROXY protocol. The registrar's"
                    + " listen.proxy-protocol setting must list this proxy.")
    boolean proxyProtocol;

    @Override
    public Integer call() {
        List<String> schemes = registrars.stream().map(URI::getScheme).toList();
        if (!Arrays.asList("coaps", "https").containsAll(schemes)
                || Set.copyOf(schemes).size() < schemes.size()
                || registrars.stream().anyMatch(url -> url.getHost() == null)
                || most < 1
                || most > 4096) {
            throw badUsage("--registrar must be one coaps:// URL, one https:// URL, or one of each, and --circuits"
                    + " must be from 1 to 4096");
        }
        if (proxyProtocol && !schemes.contains("https")) {
            throw badUsage("--proxy-protocol requires an https:// registrar: DTLS is relayed without it");
        }
        Circuits circuits = new Circuits(most, CIRCUITS_EACH, idle);
        try {
            List<String> lines = new ArrayList<>();
            for (URI registrar : registrars) {
                lines.addAll(
                        registrar.getScheme().equals("coaps")
                                ? relayDtls(registrar, circuits)
                                : relayTls(registrar, circuits));
            }
            lines.forEach(line -> out().println("listening on " + line));
        } catch (IOException | IllegalArgumentException e) {
            throw new StartupException("cannot start the proxy on " + host + ": " + e.getMessage(), e);
        }
        Serving.untilStopped(() -> {});
        return Shell.DONE;
    }

    private List<String> relayDtls(URI registrar, Circuits circuits) throws IOException {
        int joinPort =
                new UdpRelay(new InetSocketAddress(host, coapsPort), addressOf(registrar, 5684), circuits).port();

        int answering = new Discovery(new InetSocketAddress(host, discoveryPort), link, joinPort).port();
        return List.of(
                "coaps://" + new Endpoint(host, joinPort),
                "coap://" + new Endpoint(host, answering) + " for discovery");
    }

    private List<String> relayTls(URI registrar, Circuits circuits) throws IOException {
        return List.of(new Endpoint(
                        host,
                        new TcpRelay(
                                        new InetSocketAddress(host, port),
                                        addressOf(registrar, 443),
                                        circuits,
                                        proxyProtocol)
                                .port())
                .uri()
                .toString());
    }

    private static InetSocketAddress addressOf(URI url, int defaultPort) throws UnknownHostException {
        return new InetSocketAddress(
                InetAddress.getByName(url.getHost()), url.getPort() < 0 ? defaultPort : url.getPort());
    }
}
