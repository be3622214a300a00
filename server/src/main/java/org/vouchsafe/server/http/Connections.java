package org.vouchsafe.server.http;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.glassfish.grizzly.Buffer;
import org.glassfish.grizzly.Connection;
import org.glassfish.grizzly.ConnectionProbe;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.BackgroundTasks;

/**
 * Limits the number of connections, and closes those that are too slow to send a handshake or request headers.
 * Grizzly's own timeout is not enough, because it restarts with every byte.
 */
@SuppressWarnings("rawtypes") // Grizzly's interface uses raw types.
final class Connections extends ConnectionProbe.Adapter implements AutoCloseable {
    /** A connection's TLS buffers and a small body, with room to spare. */
    private static final int HEAP_BYTES_EACH = 128 * 1024;

    private static final long BUSY = Long.MAX_VALUE;
    private static final long IDLE = Long.MIN_VALUE;

    private final Limits limits;
    private final Networks proxyProtocol;
    private final long most = Math.min(50_000, Runtime.getRuntime().maxMemory() / HEAP_BYTES_EACH);
    private final Map<Connection<?>, Watched> open = new ConcurrentHashMap<>();
    private final Map<Bytes, Integer> byClient = new ConcurrentHashMap<>();
    private final BackgroundTasks cleanup = new BackgroundTasks();

    /**
     * {@code since} is {@link #BUSY}, {@link #IDLE}, or the time of the first byte of the handshake or request that is
     * now arriving.
     */
    private record Watched(Bytes client, AtomicLong since) {}

    Connections(Limits limits, Networks proxyProtocol) {
        this.proxyProtocol = proxyProtocol;
        this.limits = limits;
        cleanup.every(Duration.ofMillis(500), "close slow connections", this::closeSlowConnections);
    }

    @Override
    public void onAcceptEvent(Connection server, Connection accepted) {
        InetAddress peer = ((InetSocketAddress) accepted.getPeerAddress()).getAddress();
        Watched watched = new Watched(RateLimit.keyOf(peer), new AtomicLong(System.nanoTime()));
        open.put(accepted, watched);
        boolean overLimit = byClient.merge(watched.client, 1, Integer::sum) > limits.connectionsEach();
        if (open.size() > most
                || (overLimit
                        && !limits.exempt().has(peer)
                        && !proxyProtocol.has(peer)
                        && !limits.trustedProxies().has(peer))) {
            accepted.terminateSilently();
        }
    }

    @Override
    public void onReadEvent(Connection connection, Buffer data, int size) {
        Watched watched = open.get(connection);
        if (watched != null && size > 0) {
            watched.since.compareAndSet(IDLE, System.nanoTime());
        }
    }

    @Override
    public void onCloseEvent(Connection connection) {
        Watched watched = open.remove(connection);
        if (watched != null) {
            release(watched);
        }
    }

    /**
     * Counts a proxy's connection against the client in its PROXY header, and closes it if that client has too many.
     */
    void chargeTo(InetAddress client, Connection<?> connection) {
        Bytes key = RateLimit.keyOf(client);
        open.computeIfPresent(connection, (same, watched) -> {
            release(watched);
            byClient.merge(key, 1, Integer::sum);
            return new Watched(key, watched.since);
        });
        if (byClient.getOrDefault(key, 0) > limits.connectionsEach()
                && !limits.exempt().has(client)) {
            connection.terminateSilently();
        }
    }

    void serving(Connection<?> connection, boolean busy) {
        Watched watched = open.get(connection);
        if (watched != null) {
            watched.since.set(busy ? BUSY : IDLE);
        }
    }

    int count() {
        return open.size();
    }

    @Override
    public void close() {
        cleanup.close();
    }

    private void release(Watched watched) {
        byClient.computeIfPresent(watched.client, (client, count) -> count == 1 ? null : count - 1);
    }

    private void closeSlowConnections() {
        long now = System.nanoTime();
        open.forEach((connection, watched) -> {
            long since = watched.since.get();
            if (!connection.isOpen()) {
                onCloseEvent(connection);
            } else if (since != BUSY
                    && since != IDLE
                    && now - since > limits.slowClient().toNanos()) {
                connection.terminateSilently();
            }
        });
    }
}
