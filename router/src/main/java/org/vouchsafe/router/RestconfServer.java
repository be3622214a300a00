package org.vouchsafe.router;

import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsExchange;
import com.sun.net.httpserver.HttpsParameters;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.interfaces.internal.Limits;

/** A router's RESTCONF listener, over TLS. */
public final class RestconfServer implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(RestconfServer.class.getName());

    private final Device device;
    private final Restconf restconf;
    private final List<Cert> clientAnchors;
    private final HttpsServer server;
    private final URI uri;
    private final ExecutorService threads = Threads.pool("router-restconf", 32, 256);

    RestconfServer(Device device, InetSocketAddress address, Credential tls, List<Cert> clientAnchors) {
        if (address.isUnresolved()) {
            throw new IllegalArgumentException("cannot listen on " + SafeText.quoted(address.getHostString())
                    + ", which does not resolve to an address");
        }
        if (clientAnchors.isEmpty() && !address.getAddress().isLoopbackAddress()) {
            throw new IllegalArgumentException(
                    "without trust anchors for client certificates, a router can listen only on a loopback address");
        }
        this.device = device;
        this.clientAnchors = List.copyOf(clientAnchors);
        restconf = new Restconf(device);
        HttpsConfigurator handshakes = handshakes(tls, !clientAnchors.isEmpty());
        try {
            server = HttpsServer.create(address, 0);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot listen on " + address + ": " + e.getMessage(), e);
        }
        String host = address.getAddress().getHostAddress();
        uri = URI.create("https://" + (host.contains(":") ? "[" + host + "]" : host) + ":"
                + server.getAddress().getPort());
        server.setHttpsConfigurator(handshakes);
        server.setExecutor(threads);
        server.createContext("/", this::serve);
        server.start();
    }

    /** The scheme, address and port of the server. The RESTCONF root is at {@code /restconf}. */
    public URI uri() {
        return uri;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
    }

    /**
     * Any client may complete the handshake, so that an unauthorized client gets a response that says why it is
     * refused.
     */
    private static HttpsConfigurator handshakes(Credential tls, boolean askForCertificate) {
        return new HttpsConfigurator(Tls.provisional(tls)) {
            @Override
            public void configure(HttpsParameters connection) {
                SSLParameters parameters = getSSLContext().getDefaultSSLParameters();
                parameters.setProtocols(Tls.PROTOCOLS.toArray(String[]::new));
                parameters.setWantClientAuth(askForCertificate);
                connection.setSSLParameters(parameters);
            }
        };
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            Reply reply = answer((HttpsExchange) exchange);
            reply.headers().forEach(exchange.getResponseHeaders()::set);
            exchange.getResponseHeaders().set("Cache-Control", "no-cache");
            boolean bare =
                    reply.body().length() == 0 || exchange.getRequestMethod().equals("HEAD");
            exchange.sendResponseHeaders(
                    reply.status(), bare ? -1 : reply.body().length());
            if (!bare) {
                exchange.getResponseBody().write(reply.body().toArray());
            }
        }
    }

    private Reply answer(HttpsExchange exchange) throws IOException {
        Request head = request(exchange, Bytes.EMPTY);
        try {
            if (!head.path().equals(Restconf.HOST_META)) {
                authenticate(exchange.getSSLSession());
            }
            byte[] body = exchange.getRequestBody().readNBytes(head.isRead() ? 0 : Limits.BYTES + 1);
            return restconf.answer(request(exchange, Bytes.of(body)));
        } catch (VerificationException | MalformedException e) {
            return Reply.refusing(
                    head,
                    new RestconfError(401, "access-denied", "the client is not authenticated: " + e.getMessage()));
        } catch (RuntimeException e) {
            LOG.log(System.Logger.Level.ERROR, "a RESTCONF request failed", e);
            return Reply.refusing(
                    head, new RestconfError(500, "operation-failed", "internal error; see the router's log"));
        }
    }

    /**
     * RFC 8040 section 2.5. The certificate is checked on every request, because it may expire while the connection is
     * open.
     */
    private void authenticate(SSLSession session) {
        if (clientAnchors.isEmpty()) {
            return;
        }
        List<Cert> chain = Tls.peerChain(session);
        if (chain.isEmpty()) {
            throw new VerificationException("it sent no certificate");
        }
        Cert client = PathBuilder.at(device.now(), clientAnchors)
                .toAnchor(chain.get(0), chain)
                .leaf();
        if (!client.purposes().isEmpty() && !client.hasPurpose(KeyPurpose.CLIENT_AUTH)) {
            throw new VerificationException("its certificate is not for TLS clients");
        }
    }

    private static Request request(HttpExchange exchange, Bytes body) {
        Map<String, String> headers = new HashMap<>();
        exchange.getRequestHeaders()
                .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), String.join(",", values)));
        URI target = exchange.getRequestURI();
        return new Request(
                exchange.getRequestMethod(),
                target.getRawPath(),
                requireNonNullElse(target.getRawQuery(), ""),
                headers,
                body);
    }
}
