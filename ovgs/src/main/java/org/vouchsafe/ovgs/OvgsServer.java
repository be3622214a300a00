package org.vouchsafe.ovgs;

import static java.util.Objects.requireNonNullElse;

import io.grpc.Codec;
import io.grpc.DecompressorRegistry;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import io.grpc.netty.shaded.io.netty.handler.codec.http2.Http2SecurityUtil;
import io.grpc.netty.shaded.io.netty.handler.ssl.ApplicationProtocolConfig;
import io.grpc.netty.shaded.io.netty.handler.ssl.ClientAuth;
import io.grpc.netty.shaded.io.netty.handler.ssl.JdkSslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SupportedCipherSuiteFilter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.masa.OvgsSettings;
import org.vouchsafe.masa.groups.Ovgs;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.Limits;
import org.vouchsafe.server.node.Node;

/** The gRPC listener. It presents the MASA's current TLS certificate at each handshake. */
public final class OvgsServer {
    private static final int MAX_REQUEST_BYTES = 256 << 10;
    private static final int WINDOW_BYTES = 64 << 10;
    private static final int CALLS_PER_CONNECTION = 100;
    private static final int RESETS_PER_MINUTE = 1000;
    private static final int CACHED_SESSIONS = 256;
    private static final int IDLE_MINUTES = 5;
    private static final int PING_SECONDS = 10;
    private static final int DRAIN_SECONDS = 25;

    /** One worker for each admitted call, plus a few to check tokens. */
    private static final int WORKERS = Admission.PLACES + 8;

    private OvgsServer() {}

    /** Listens until the node's data directory is closed. Returns the address. */
    @SuppressWarnings("FutureReturnValueIgnored") // Every channel has been closed when the threads are told to end.
    public static URI listen(Ovgs ovgs, OvgsSettings settings, Node node) {
        Endpoint endpoint = new Endpoint(settings.host().orElse(node.endpoint().host()), settings.port());
        EventLoopGroup network = new MultiThreadIoEventLoopGroup(
                Math.max(1, Runtime.getRuntime().availableProcessors() / 2),
                Threads.named("ovgs-network"),
                NioIoHandler.newFactory());
        ExecutorService workers =
                Threads.pool("ovgs-worker", WORKERS, node.limits().queue());
        node.home().onClose(() -> network.shutdownGracefully(0, 1, TimeUnit.SECONDS));
        node.home().onClose(() -> Threads.finish(workers));

        Connections connections = new Connections(node.limits());
        node.tasks().every(Duration.ofMillis(500), "end slow OVGS connections", connections::closeOverdue);
        Call.Services services = new Call.Services(
                new Admission(node.tokens(), settings, node.limits()),
                connections,
                workers,
                node.metrics(),
                node.limits().logsEveryRequest());
        ServerServiceDefinition.Builder service = ServerServiceDefinition.builder(Rpc.SERVICE.getFullName());
        Rpcs.of(ovgs)
                .forEach(rpc -> service.addMethod(
                        Rpc.descriptorOf(rpc.name()), (call, headers) -> Call.start(services, rpc, call, headers)));

        Server server = start(
                endpoint,
                limited(endpoint, node.limits())
                        .sslContext(tls(node))
                        .bossEventLoopGroup(network)
                        .workerEventLoopGroup(network)
                        .channelFactory(connections::newListener)
                        // A call hands its own work to the workers, so that it can be refused when their queue is full.
                        .directExecutor()
                        .addService(service.build())
                        .build());
        node.home().onClose(() -> stop(server));
        return URI.create("grpcs://" + new Endpoint(endpoint.host(), server.getPort()));
    }

    private static NettyServerBuilder limited(Endpoint endpoint, Limits limits) {
        return NettyServerBuilder.forAddress(new InetSocketAddress(endpoint.host(), endpoint.port()))
                .maxInboundMessageSize(MAX_REQUEST_BYTES)
                .decompressorRegistry(DecompressorRegistry.emptyInstance().with(Codec.Identity.NONE, false))
                .flowControlWindow(WINDOW_BYTES)
                .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION)
                .maxRstFramesPerWindow(RESETS_PER_MINUTE, 60)
                .handshakeTimeout(limits.slowClient().toMillis(), TimeUnit.MILLISECONDS)
                .maxConnectionIdle(IDLE_MINUTES, TimeUnit.MINUTES)
                .permitKeepAliveTime(PING_SECONDS, TimeUnit.SECONDS)
                .permitKeepAliveWithoutCalls(true);
    }

    private static SslContext tls(Node node) {
        SSLContext context = Tls.provisional(node::tls);
        context.getServerSessionContext().setSessionCacheSize(CACHED_SESSIONS);
        ApplicationProtocolConfig http2 = new ApplicationProtocolConfig(
                ApplicationProtocolConfig.Protocol.ALPN,
                ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                "h2");
        return new JdkSslContext(
                context,
                false,
                Http2SecurityUtil.CIPHERS,
                SupportedCipherSuiteFilter.INSTANCE,
                http2,
                ClientAuth.NONE,
                Tls.PROTOCOLS.toArray(String[]::new),
                false);
    }

    private static Server start(Endpoint endpoint, Server server) {
        try {
            return server.start();
        } catch (IOException e) {
            Throwable cause = requireNonNullElse(e.getCause(), e);
            throw new StartupException(
                    "cannot listen for OVGS on " + endpoint + ": "
                            + requireNonNullElse(cause.getMessage(), "no such host")
                            + ". Choose another address with ovgs.host or ovgs.port",
                    e);
        }
    }

    /** New calls get UNAVAILABLE, and those in progress may finish. */
    private static void stop(Server server) {
        try {
            server.shutdown().awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        server.shutdownNow();
    }
}
