package org.vouchsafe.e2e;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.server.http.Endpoint;

/** Passes datagrams on loopback, but drops a tenth, repeats a tenth, and lets a tenth be overtaken. */
final class LossyRelay implements AutoCloseable {
    private static final int HOLD_MILLIS = 200;

    private final DatagramSocket front = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    private final Map<SocketAddress, DatagramSocket> backs = new ConcurrentHashMap<>();
    private final Set<Fate> met = ConcurrentHashMap.newKeySet();
    private final ThreadFactory threads = Threads.named("lossy-relay");
    private final SocketAddress server;
    private final Random outwards;

    enum Fate {
        DROPPED,
        REPEATED,
        OVERTAKEN,
        PASSED
    }

    private record Delivery(DatagramSocket from, byte[] content, SocketAddress to) {
        void make() throws IOException {
            from.send(new DatagramPacket(content, content.length, to));
        }
    }

    private interface Route {
        Delivery of(byte[] content, SocketAddress sender) throws IOException;
    }

    /** Each direction has its own series of fates, so that it does not matter how the two interleave. */
    LossyRelay(URI registrar, long seed) throws IOException {
        server = new InetSocketAddress(registrar.getHost(), registrar.getPort());
        outwards = new Random(~seed);
        start(front, new Random(seed), (content, pledge) -> new Delivery(backOf(pledge), content, server));
    }

    URI url() {
        return URI.create("coaps://" + new Endpoint(Endpoint.LOOPBACK, front.getLocalPort()));
    }

    Set<Fate> fates() {
        return Set.copyOf(met);
    }

    @Override
    public void close() {
        front.close();
        backs.values().forEach(DatagramSocket::close);
    }

    private DatagramSocket backOf(SocketAddress pledge) throws IOException {
        if (!backs.containsKey(pledge)) {
            backs.put(pledge, new DatagramSocket(0, InetAddress.getLoopbackAddress()));
            start(backs.get(pledge), outwards, (content, sender) -> new Delivery(front, content, pledge));
        }
        return backs.get(pledge);
    }

    private void start(DatagramSocket socket, Random random, Route route) throws IOException {
        socket.setSoTimeout(HOLD_MILLIS);
        threads.newThread(() -> {
                    try {
                        pass(socket, random, route);
                    } catch (IOException closed) {
                        close();
                    }
                })
                .start();
    }

    private void pass(DatagramSocket socket, Random random, Route route) throws IOException {
        List<Delivery> held = List.of();
        while (!socket.isClosed()) {
            List<Delivery> due = new ArrayList<>(held);
            held = List.of();
            Optional<Delivery> next = receive(socket, route);
            if (next.isPresent()) {
                Fate fate = Fate.values()[Math.min(random.nextInt(10), Fate.PASSED.ordinal())];
                met.add(fate);
                switch (fate) {
                    case DROPPED -> {}
                    case REPEATED -> due.addAll(0, List.of(next.get(), next.get()));
                    case OVERTAKEN -> held = List.of(next.get());
                    case PASSED -> due.add(0, next.get());
                }
            }
            for (Delivery delivery : due) {
                delivery.make();
            }
        }
    }

    private static Optional<Delivery> receive(DatagramSocket socket, Route route) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[2048], 2048);
        try {
            socket.receive(packet);
        } catch (SocketTimeoutException quiet) {
            return Optional.empty();
        }
        return Optional.of(route.of(Arrays.copyOf(packet.getData(), packet.getLength()), packet.getSocketAddress()));
    }
}
