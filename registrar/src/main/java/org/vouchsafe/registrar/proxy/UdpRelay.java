package org.vouchsafe.registrar.proxy;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.internal.Threads;

/** Relays DTLS. Each pledge's address and port gets a socket of its own towards the registrar. */
public final class UdpRelay implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(UdpRelay.class);
    private static final int MAX_DATAGRAM = 4096;
    private static final int DTLS_HANDSHAKE = 22;

    private final DatagramSocket front;
    private final InetSocketAddress registrar;
    private final Circuits circuits;
    private final Map<SocketAddress, Circuit> byPledge = new ConcurrentHashMap<>();
    private final ThreadFactory threads = Threads.named("udp-relay");

    private record Circuit(InetSocketAddress pledge, DatagramSocket back, AtomicLong usedAt) {}

    /** Starts relaying. */
    public UdpRelay(InetSocketAddress address, InetSocketAddress registrar, Circuits circuits) throws IOException {
        this.registrar = registrar;
        this.circuits = circuits;
        front = new DatagramSocket(address);
        threads.newThread(this::inwards).start();
    }

    public int port() {
        return front.getLocalPort();
    }

    @Override
    public void close() {
        front.close();
        byPledge.values().forEach(circuit -> circuit.back.close());
    }

    private void inwards() {
        byte[] buffer = new byte[MAX_DATAGRAM];
        while (!front.isClosed()) {
            try {
                DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                front.receive(packet);
                Optional<Circuit> circuit = circuitFor(packet);
                if (circuit.isPresent()) {
                    circuit.get().usedAt.set(System.nanoTime());
                    circuit.get().back.send(new DatagramPacket(buffer, packet.getLength()));
                }
            } catch (IOException | UncheckedIOException e) {
                LOG.debug("a datagram was not relayed", e);
            }
        }
    }

    /** Only the start of a handshake opens a circuit. */
    private Optional<Circuit> circuitFor(DatagramPacket packet) throws IOException {
        Circuit known = byPledge.get(packet.getSocketAddress());
        if (known != null
                || packet.getLength() == 0
                || packet.getData()[0] != DTLS_HANDSHAKE
                || !circuits.tryOpen(packet.getAddress())) {
            return Optional.ofNullable(known);
        }
        try {
            Circuit circuit = new Circuit(
                    (InetSocketAddress) packet.getSocketAddress(),
                    new DatagramSocket(),
                    new AtomicLong(System.nanoTime()));
            byPledge.put(circuit.pledge, circuit);
            circuit.back.connect(registrar);
            threads.newThread(() -> outwards(circuit)).start();
            return Optional.of(circuit);
        } catch (IOException | UncheckedIOException e) {
            // connect() throws an unchecked exception while there is no route to the registrar.
            Optional.ofNullable(byPledge.remove(packet.getSocketAddress())).ifPresent(failed -> failed.back.close());
            circuits.closed(packet.getAddress());
            throw e;
        }
    }

    private void outwards(Circuit circuit) {
        byte[] buffer = new byte[MAX_DATAGRAM];
        try (DatagramSocket back = circuit.back) {
            back.setSoTimeout(250);
            while (System.nanoTime() - circuit.usedAt.get() < circuits.idle().toNanos()) {
                DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                if (received(back, packet)) {
                    circuit.usedAt.set(System.nanoTime());
                    front.send(new DatagramPacket(buffer, packet.getLength(), circuit.pledge));
                }
            }
        } catch (IOException e) {
            LOG.debug("a relayed session ended", e);
        } finally {
            byPledge.remove(circuit.pledge);
            circuits.closed(circuit.pledge.getAddress());
        }
    }

    private static boolean received(DatagramSocket socket, DatagramPacket packet) throws IOException {
        try {
            socket.receive(packet);
            return true;
        } catch (SocketTimeoutException quiet) {
            return false;
        }
    }
}
