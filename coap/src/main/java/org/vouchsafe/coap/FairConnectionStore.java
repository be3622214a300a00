package org.vouchsafe.coap;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.eclipse.californium.scandium.dtls.Connection;
import org.eclipse.californium.scandium.dtls.InMemoryReadWriteLockConnectionStore;
import org.vouchsafe.crypto.data.Bytes;

/**
 * Holds a server's handshakes and sessions. Scandium's own connection store rejects new peers while it is full of
 * active ones, so one host could lock out all others. This one makes room by evicting a connection of the host that has
 * the most.
 */
final class FairConnectionStore extends InMemoryReadWriteLockConnectionStore {
    /**
     * When the connection store is full, a peer that has been idle this long is evicted first, however few connections
     * it has.
     */
    private static final int STALE_SECONDS = 10;

    private static final int IPV6_NETWORK_OCTETS = 8;

    private volatile Runnable onNewcomer = () -> {};

    FairConnectionStore(int capacity) {
        super(capacity, STALE_SECONDS, null, false);
    }

    private record Held(InetAddress host, Connection connection) {
        /** One host commonly has a whole IPv6 /64. */
        Bytes network() {
            Bytes octets = Bytes.of(host.getAddress());
            return octets.slice(0, Math.min(IPV6_NETWORK_OCTETS, octets.length()));
        }
    }

    void onNewcomer(Runnable action) {
        onNewcomer = action;
    }

    /**
     * Only a peer that has echoed a cookie gets here, so nobody can spoof an address to inflate another host's
     * connection count.
     */
    @Override
    public boolean put(Connection connection) {
        onNewcomer.run();
        writeLock().lock();
        try {
            if (super.put(connection)) {
                return true;
            }
            leastDeserving().ifPresent(other -> remove(other, true));
            return super.put(connection);
        } finally {
            writeLock().unlock();
        }
    }

    /**
     * Picks the connection to evict: the one idle longest, from the address with the most connections, in the network
     * with the most connections.
     */
    private Optional<Connection> leastDeserving() {
        List<Connection> oldestFirst = new ArrayList<>();
        connections.ascendingIterator().forEachRemaining(oldestFirst::add);
        List<Held> held = new ArrayList<>();
        for (Connection each : oldestFirst) {
            InetSocketAddress peer = each.getPeerAddress();
            if (peer == null) {
                // A later handshake has taken its address, so nothing can reach it.
                return Optional.of(each);
            }
            held.add(new Held(peer.getAddress(), each));
        }
        return largestGroup(largestGroup(held, Held::network), Held::host).stream()
                .findFirst()
                .map(Held::connection);
    }

    private static <K> List<Held> largestGroup(List<Held> all, Function<Held, K> key) {
        return all.stream().collect(groupingBy(key, LinkedHashMap::new, toList())).values().stream()
                .max(Comparator.comparingInt(List::size))
                .orElse(List.of());
    }
}
