package org.vouchsafe.registrar.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.vouchsafe.testing.Eventually;

@DisplayName("A join proxy's state")
@Timeout(60)
class RelayBoundsTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(LOOPBACK, 0);
    private static final byte HANDSHAKE = 22;
    private static final byte APPLICATION_DATA = 23;

    private final Circuits one = new Circuits(1, 1, Duration.ofMinutes(5));
    private final Circuits brief = new Circuits(1, 1, Duration.ofMillis(500));

    @Test
    void oneAddressGetsOnlyItsShareOfTheCircuits() throws IOException {
        Circuits circuits = new Circuits(3, 2, Duration.ofMinutes(5));
        InetAddress greedy = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1});
        InetAddress other = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 2});

        assertThat(Stream.of(greedy, greedy, greedy, other, other).map(circuits::tryOpen))
                .containsExactly(true, true, false, true, false);
        circuits.closed(greedy);
        assertThat(circuits.tryOpen(greedy)).isTrue();
    }

    @Test
    void onlyAHandshakeOpensAUdpCircuitAndANewcomerDisplacesNobody() throws IOException {
        try (DatagramSocket registrar = datagrams();
                UdpRelay relay = new UdpRelay(ANY_PORT, (InetSocketAddress) registrar.getLocalSocketAddress(), one);
                DatagramSocket pledge = datagrams();
                DatagramSocket newcomer = datagrams()) {
            send(newcomer, relay.port(), APPLICATION_DATA, 1);
            send(pledge, relay.port(), HANDSHAKE, 2);
            send(newcomer, relay.port(), HANDSHAKE, 3);
            send(pledge, relay.port(), APPLICATION_DATA, 4);

            DatagramPacket first = receive(registrar);
            assertThat(first.getData()).containsExactly(HANDSHAKE, 2);
            assertThat(receive(registrar).getData()).containsExactly(APPLICATION_DATA, 4);
            send(newcomer, first.getPort(), HANDSHAKE, 5);
            send(registrar, first.getPort(), HANDSHAKE, 6);
            assertThat(receive(pledge).getData()).containsExactly(HANDSHAKE, 6);
        }
    }

    @Test
    void aSilentUdpCircuitMakesRoomForAnother() throws Exception {
        try (DatagramSocket registrar = datagrams();
                UdpRelay relay = new UdpRelay(ANY_PORT, (InetSocketAddress) registrar.getLocalSocketAddress(), brief);
                DatagramSocket silent = datagrams();
                DatagramSocket next = datagrams()) {
            send(silent, relay.port(), HANDSHAKE, 1);
            receive(registrar);
            awaitNone(brief);

            send(next, relay.port(), HANDSHAKE, 2);

            assertThat(receive(registrar).getData()).containsExactly(HANDSHAKE, 2);
        }
    }

    @Test
    void aTcpNewcomerIsTurnedAwayWhileTheProxyIsFull() throws Exception {
        try (ServerSocket registrar = new ServerSocket(0, 8, LOOPBACK);
                TcpRelay relay = new TcpRelay(ANY_PORT, (InetSocketAddress) registrar.getLocalSocketAddress(), one);
                Socket pledge = connect(relay)) {
            try (Socket served = registrar.accept();
                    Socket newcomer = connect(relay)) {
                assertThat(newcomer.getInputStream().read()).isEqualTo(-1);
                served.getOutputStream().write(7);
            }
            assertThat(pledge.getInputStream().readAllBytes()).containsExactly(7);
            awaitNone(one);
        }
    }

    @Test
    void aTcpPledgeThatNeverReadsLosesItsCircuit() throws Exception {
        try (ServerSocket registrar = new ServerSocket(0, 8, LOOPBACK);
                TcpRelay relay = new TcpRelay(ANY_PORT, (InetSocketAddress) registrar.getLocalSocketAddress(), brief);
                Socket deaf = connect(relay);
                Socket served = registrar.accept()) {
            CompletableFuture<Throwable> writing = CompletableFuture.supplyAsync(() -> catchThrowable(() -> {
                while (!deaf.isClosed()) {
                    served.getOutputStream().write(new byte[1 << 16]);
                }
            }));

            assertThat(writing.get()).isInstanceOf(IOException.class);
            awaitNone(brief);
        }
    }

    private static void awaitNone(Circuits circuits) {
        Eventually.holds("every circuit closed", () -> circuits.count() == 0);
    }

    private static Socket connect(TcpRelay relay) throws IOException {
        Socket socket = new Socket(LOOPBACK, relay.port());
        socket.setSoTimeout(30_000);
        return socket;
    }

    private static DatagramSocket datagrams() throws IOException {
        DatagramSocket socket = new DatagramSocket(ANY_PORT);
        socket.setSoTimeout(30_000);
        return socket;
    }

    private static void send(DatagramSocket from, int port, byte type, int mark) throws IOException {
        from.send(new DatagramPacket(new byte[] {type, (byte) mark}, 2, LOOPBACK, port));
    }

    private static DatagramPacket receive(DatagramSocket socket) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[2], 2);
        socket.receive(packet);
        return packet;
    }
}
