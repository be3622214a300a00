package org.vouchsafe.server.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.glassfish.grizzly.http.server.HttpServer;
import org.glassfish.grizzly.http.server.NetworkListener;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.ServerConfiguration;
import org.glassfish.grizzly.ssl.SSLEngineConfigurator;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.StartupException;

/** One TLS listener. It asks every client for a certificate, and leaves validating it to the endpoints. */
public final class HttpsServer implements AutoCloseable {
    private static final int IDLE_SECONDS = 30;
    private static final int FLUSH_SECONDS = 1;

    /**
     * Each cached TLS session holds its client's certificates, so the JDK's default of 20,480 would fill a small heap.
     * Clients resume with session tickets, which need no cache.
     */
    private static final int CACHED_SESSIONS = 256;

    /**
     * Writing a response blocks once this many bytes are waiting for the client. Grizzly's default buffers megabytes
     * for each connection.
     */
    private static final int UNSENT_BYTES = 128 * 1024;

    private final HttpServer server = new HttpServer();
    private final NetworkListener listener;
    private final Intake intake;
    private final String host;

    private final Connections connections;

    /** Starts listening, with the default limits and metrics that nobody reads. */
    public HttpsServer(Endpoint endpoint, Supplier<Credential> identity, Routes routes) {
        this(endpoint, identity, routes, Limits.defaults(), Proxying.DEFAULT, new Metrics());
    }

    /** Starts listening. */
    public HttpsServer(
            Endpoint endpoint,
            Supplier<Credential> identity,
            Routes routes,
            Limits limits,
            Proxying proxying,
            Metrics metrics) {
        this(endpoint, Optional.of(identity), "--host or --port", routes, limits, proxying, metrics);
    }

    /**
     * Starts listening for plain HTTP, with the same limits, and trusts no proxy. {@code setting} is the name of the
     * setting that specified the address, for error messages.
     */
    public static HttpsServer withoutTls(
            Endpoint endpoint, String setting, Routes routes, Limits limits, Metrics metrics) {
        return new HttpsServer(
                endpoint, Optional.empty(), setting, routes, limits, new Proxying(Networks.NONE, true), metrics);
    }

    private HttpsServer(
            Endpoint endpoint,
            Optional<Supplier<Credential>> identity,
            String setting,
            Routes routes,
            Limits limits,
            Proxying proxying,
            Metrics metrics) {
        host = endpoint.host();
        connections = new Connections(limits, proxying.proxyProtocol());
        intake = new Intake(routes, limits, proxying, connections, metrics);
        listener = new NetworkListener("https", endpoint.host(), endpoint.port());
        listener.setSecure(identity.isPresent());
        identity.ifPresent(
                own -> listener.setSSLEngineConfig(new SSLEngineConfigurator(contextOf(own), false, false, true)
                        .setEnabledProtocols(Tls.PROTOCOLS.toArray(String[]::new))));
        listener.getKeepAlive().setMaxRequestsCount(-1);
        listener.getKeepAlive().setIdleTimeoutInSeconds(IDLE_SECONDS);
        listener.getTransport().setReadTimeout(IDLE_SECONDS, TimeUnit.SECONDS);
        listener.getTransport().setWriteTimeout(IDLE_SECONDS, TimeUnit.SECONDS);
        listener.getTransport().getWorkerThreadPoolConfig().setCorePoolSize(1).setMaxPoolSize(1);
        listener.getTransport().getConnectionMonitoringConfig().addProbes(connections);
        listener.registerAddOn(StrictCodec::install);
        listener.registerAddOn(
                (same, filters) -> new ProxyProtocolFilter(proxying.proxyProtocol(), connections).install(filters));
        listener.setMaxPendingBytes(UNSENT_BYTES);
        listener.getFileCache().setEnabled(false);
        listener.getTransport()
                .setSelectorRunnersCount(Math.max(1, Runtime.getRuntime().availableProcessors() / 2));
        listener.setDefaultErrorPageGenerator(HttpsServer::errorPage);
        ServerConfiguration configuration = server.getServerConfiguration();
        configuration.setPassTraceRequest(true);
        configuration.setDefaultErrorPageGenerator(HttpsServer::errorPage);
        configuration.addHttpHandler(intake);
        server.addListener(listener);
        try {
            server.start();
        } catch (IOException | UnresolvedAddressException e) {
            close();
            String why = e instanceof IOException ? e.getMessage() : "no such host";
            String privilege = endpoint.port() < 1024 && String.valueOf(why).contains("Permission denied")
                    ? ". A port below 1024 requires CAP_NET_BIND_SERVICE"
                    : "";
            throw new StartupException(
                    "cannot listen on " + endpoint + ": " + why + privilege + ". Choose another address with "
                            + setting,
                    e);
        }
    }

    /** Where it listens, with the port that it really got. */
    public Endpoint endpoint() {
        return new Endpoint(host, listener.getPort());
    }

    public int openConnections() {
        return connections.count();
    }

    /** Stops accepting, and lets the requests in progress finish. */
    @Override
    public void close() {
        intake.close();
        connections.close();
        try {
            server.shutdown(FLUSH_SECONDS, TimeUnit.SECONDS).get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            server.shutdownNow();
        }
    }

    private static SSLContext contextOf(Supplier<Credential> own) {
        SSLContext context = Tls.provisional(own);
        context.getServerSessionContext().setSessionCacheSize(CACHED_SESSIONS);
        return context;
    }

    private static String errorPage(Request request, int status, String phrase, String description, Throwable cause) {
        ErrorBody body = ErrorBody.of(
                new HttpError(status, "the request was not served: HTTP status " + status),
                requireNonNullElse(request.getRequestURI(), ""),
                name -> String.join(",", request.getHeaders(name)));
        request.getResponse().setContentType(body.mediaType());
        return body.content().text();
    }
}
