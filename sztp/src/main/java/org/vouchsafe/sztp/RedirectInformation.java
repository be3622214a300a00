package org.vouchsafe.sztp;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.internal.Values;

/** The bootstrap servers for a device to try, in order. */
public record RedirectInformation(List<Server> servers) implements ConveyedInformation {
    static final String ROOT = MODULE + ":redirect-information";

    private static final int HTTPS_PORT = 443;

    public RedirectInformation {
        servers = List.copyOf(servers);
        if (servers.isEmpty()) {
            throw NodeReader.missing("bootstrap-server");
        }
    }

    /**
     * A bootstrap server.
     *
     * @param address a host name or an IP address, without brackets
     * @param trustAnchor a root, and the CAs between it and the server's TLS certificate; or none
     */
    public record Server(String address, int port, List<Cert> trustAnchor) {
        private static final Pattern ADDRESS = Pattern.compile("[A-Za-z0-9][A-Za-z0-9.-]{0,252}|[0-9A-Fa-f:.]{2,45}");

        public Server {
            trustAnchor = List.copyOf(trustAnchor);
            if (!ADDRESS.matcher(address).matches() || port < 1 || port > 65_535) {
                throw new MalformedException(
                        SafeText.quoted(address) + ", port " + port + ", is not a valid server address");
            }
            urlOf(address, port);
        }

        /** Parses {@code https://HOST[:PORT]}. SZTP cannot specify a path or anything else for a server. */
        public static Server at(String url, List<Cert> trustAnchor) {
            URI parsed = Values.httpsUrl(url);
            if (!parsed.getRawPath().matches("/?") || parsed.getRawQuery() != null || parsed.getRawUserInfo() != null) {
                throw new MalformedException(
                        SafeText.quoted(url) + " has to be https://HOST or https://HOST:PORT, with no path");
            }
            return new Server(
                    parsed.getHost().replaceAll("[\\[\\]]", ""),
                    parsed.getPort() < 0 ? HTTPS_PORT : parsed.getPort(),
                    trustAnchor);
        }

        public URI url() {
            return urlOf(address, port);
        }

        private static URI urlOf(String address, int port) {
            try {
                return new URI("https", null, address, port, null, null, null);
            } catch (URISyntaxException e) {
                throw new MalformedException(SafeText.quoted(address) + " is not a host name or IP address", e);
            }
        }
    }

    static RedirectInformation read(NodeReader node) {
        return new RedirectInformation(node.list(
                "bootstrap-server",
                server -> new Server(
                        server.requiredText("address"),
                        server.item("port")
                                .map(port -> (int) Math.max(0, Math.min(port.asLong("port"), Integer.MAX_VALUE)))
                                .orElse(HTTPS_PORT),
                        server.binary("trust-anchor")
                                .map(anchor -> CertificateBag.read(anchor).certificates())
                                .orElse(List.of()))));
    }

    /** The port is written even if it is the default, because one SZTP client implementation fails without it. */
    @Override
    public Item.Members document() {
        return new NodeWriter()
                .put(
                        "bootstrap-server",
                        servers.stream()
                                .map(server -> new NodeWriter()
                                        .put("address", server.address)
                                        .put("port", server.port)
                                        .put(
                                                "trust-anchor",
                                                Optional.of(server.trustAnchor)
                                                        .filter(chain -> !chain.isEmpty())
                                                        .map(Cms::certificatesOnly)))
                                .toList())
                .asRoot(ROOT);
    }
}
