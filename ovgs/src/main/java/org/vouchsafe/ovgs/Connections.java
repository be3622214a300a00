package org.vouchsafe.ovgs;

import io.grpc.netty.shaded.io.netty.channel.Channel;
import io.grpc.netty.shaded.io.netty.channel.ChannelHandlerContext;
import io.grpc.netty.shaded.io.netty.channel.ChannelInitializer;
import io.grpc.netty.shaded.io.netty.channel.ServerChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.SocketChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.http.Limits;
import org.vouchsafe.server.http.RateLimit;

/** Limits the number of connections, and closes those on which a client is too slow. gRPC itself does neither. */
final class Connections {
    /** A connection's TLS and HTTP/2 buffers, with room to spare. */
    private static final int HEAP_BYTES_EACH = 256 << 10;

    /** The minimum rate at which a client must read a response, after the grace period for slow clients. */
    private static final int BYTES_PER_SECOND = 64 << 10;

    private final Limits limits;
    private final long most = Math.min(10_000, Runtime.getRuntime().maxMemory() / HEAP_BYTES_EACH);
    private final Map<SocketAddress, Channel> open = new ConcurrentHashMap<>();
    private final Map<Bytes, Integer> byClient = new ConcurrentHashMap<>();
    private final Map<Object, Wait> waits = new ConcurrentHashMap<>();

    Connections(Limits limits) {
        this.limits = limits;
    }

    private record Wait(SocketAddress peer, long deadline) {}

    /** A listening socket that drops connections over the limits, before any handshake. */
    ServerChannel newListener() {
        return new NioServerSocketChannel() {
            @Override
            protected int doReadMessages(List<Object> accepted) throws Exception {
                if (super.doReadMessages(accepted) == 0) {
                    return 0;
                }
                SocketChannel connection = (SocketChannel) accepted.get(accepted.size() - 1);
                if (admit(connection)) {
                    return 1;
                }
                accepted.remove(connection);
                connection.unsafe().closeForcibly();
                return 0;
            }
        };
    }

    /** Notes that a call waits for its client: to send the request, or to read so many bytes. */
    void awaiting(Object call, SocketAddress peer, long bytes) {
        waits.put(
                call,
                new Wait(
                        peer,
                        System.nanoTime()
                                + limits.slowClient()
                                        .plusSeconds(bytes / BYTES_PER_SECOND)
                                        .toNanos()));
    }

    void notAwaiting(Object call) {
        waits.remove(call);
    }

    /**
     * Closes the connections of overdue calls. A response that was passed to gRPC cannot be withdrawn, so the whole
     * connection is closed at once.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // Its calls learn of the end by themselves.
    void closeOverdue() {
        long now = System.nanoTime();
        for (Wait wait : waits.values()) {
            Channel connection = open.get(wait.peer);
            if (connection != null && now - wait.deadline > 0) {
                // From the first handler on, since gRPC's would wait for the calls to finish.
                Optional.ofNullable(connection.pipeline().firstContext()).ifPresent(ChannelHandlerContext::close);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Adding a listener gives the same future back.
    private boolean admit(SocketChannel connection) {
        InetSocketAddress peer = connection.remoteAddress();
        if (peer == null || open.size() >= most) {
            return false;
        }
        Bytes client = RateLimit.keyOf(peer.getAddress());
        if (byClient.getOrDefault(client, 0) >= limits.connectionsEach()
                && !limits.exempt().has(peer.getAddress())) {
            return false;
        }
        open.put(peer, connection);
        byClient.merge(client, 1, Integer::sum);
        // A channel takes listeners only once it has its thread, which is when its handlers are added.
        connection.pipeline().addFirst(new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel registered) {
                registered.closeFuture().addListener(closed -> {
                    open.remove(peer, connection);
                    byClient.computeIfPresent(client, (same, count) -> count == 1 ? null : count - 1);
                });
            }
        });
        return true;
    }
}
