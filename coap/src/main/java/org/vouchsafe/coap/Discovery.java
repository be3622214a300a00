package org.vouchsafe.coap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.net.SocketTimeoutException;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.serialization.UdpDataParser;
import org.eclipse.californium.core.network.serialization.UdpDataSerializer;
import org.vouchsafe.crypto.data.Bytes;

/**
 * Server and client for join proxy discovery: {@code GET /.well-known/core?brski-jp=*} in plain CoAP (cBRSKI section
 * 10.1).
 */
public final class Discovery implements Closeable {
    public static final int PORT = 5683;

    private static final String ALL_COAP_NODES = "ff02::fd";
    private static final Pattern LINK = Pattern.compile("<>;.*?\\bbrski-jp=\"?(\\d{1,5})");
    private static final int TRIES = 4;

    private final MulticastSocket socket;
    private final byte[] link;

    /**
     * Starts answering discovery queries.
     *
     * @param multicastOn the interface on which to also receive link-local multicast; the address is then the wildcard
     */
    public Discovery(InetSocketAddress address, Optional<String> multicastOn, int joinPort) throws IOException {
        link = ("<>;brski-jp=" + joinPort).getBytes(UTF_8);
        socket = new MulticastSocket(null);
        try {
            // Share the port only for multicast. If two sockets shared a unicast port, one would silently receive
            // nothing.
            socket.setReuseAddress(multicastOn.isPresent());
            socket.bind(address);
            if (multicastOn.isPresent()) {
                socket.joinGroup(
                        new InetSocketAddress(ALL_COAP_NODES, 0),
                        Optional.ofNullable(NetworkInterface.getByName(multicastOn.get()))
                                .orElseThrow(
                                        () -> new IOException("there is no network interface " + multicastOn.get())));
            }
        } catch (IOException e) {
            socket.close();
            throw e;
        }
        Thread thread = new Thread(this::serve, "coap-discovery");
        thread.setDaemon(true);
        thread.start();
    }

    /**
     * Returns the DTLS address of the first join proxy to respond: the response's source address, and the port that it
     * specifies.
     */
    public static InetSocketAddress find(InetSocketAddress asked) throws IOException {
        try (DatagramSocket socket = new DatagramSocket(
                new InetSocketAddress(asked.getAddress().isLoopbackAddress() ? asked.getAddress() : null, 0))) {
            Request request = new Request(CoAP.Code.GET, CoAP.Type.NON);
            request.getOptions().setUriPath(".well-known/core").setUriQuery("brski-jp=*");
            request.setToken(Bytes.random(4).toArray());
            request.setMID(ThreadLocalRandom.current().nextInt(1 << 16));
            byte[] query = new UdpDataSerializer().getByteArray(request);
            socket.setSoTimeout(1500);
            for (int tries = 1; ; tries++) {
                socket.send(new DatagramPacket(query, query.length, asked));
                Optional<InetSocketAddress> found = awaitLink(socket, request);
                if (found.isPresent() || tries == TRIES) {
                    return found.orElseThrow(() -> new IOException("no join proxy answered"));
                }
            }
        }
    }

    public int port() {
        return socket.getLocalPort();
    }

    @Override
    public void close() {
        socket.close();
    }

    private static Optional<InetSocketAddress> awaitLink(DatagramSocket socket, Request request) throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[1024], 1024);
        try {
            socket.receive(packet);
        } catch (SocketTimeoutException silent) {
            return Optional.empty();
        }
        return parse(packet)
                .filter(reply -> reply instanceof Response && request.getToken().equals(reply.getToken()))
                .map(reply -> LINK.matcher(reply.getPayloadString()))
                .filter(link -> link.find() && Integer.parseInt(link.group(1)) <= 0xffff)
                .map(link -> new InetSocketAddress(packet.getAddress(), Integer.parseInt(link.group(1))));
    }

    /** The response is barely larger than the query, so it is of no use for an amplification attack. */
    private void serve() {
        while (!socket.isClosed()) {
            try {
                DatagramPacket packet = new DatagramPacket(new byte[256], 256);
                socket.receive(packet);
                if (parse(packet).orElse(null) instanceof Request request && asksForUs(request)) {
                    Response reply = new Response(CoAP.ResponseCode.CONTENT);
                    reply.setType(request.isConfirmable() ? CoAP.Type.ACK : CoAP.Type.NON)
                            .setMID(request.getMID())
                            .setToken(request.getToken());
                    reply.setPayload(link).getOptions().setContentFormat(ContentFormats.LINKS);
                    byte[] bytes = new UdpDataSerializer().getByteArray(reply);
                    socket.send(new DatagramPacket(bytes, bytes.length, packet.getSocketAddress()));
                }
            } catch (IOException closedOrUnreachable) {
                Thread.onSpinWait();
            }
        }
    }

    private static boolean asksForUs(Request request) {
        return request.getCode() == CoAP.Code.GET
                && request.getOptions().getUriPathString().equals(".well-known/core")
                && request.getOptions().getUriQuery().stream().allMatch(filter -> filter.startsWith("brski-jp"));
    }

    private static Optional<Message> parse(DatagramPacket packet) {
        try {
            return Optional.of(new UdpDataParser().parseMessage(Arrays.copyOf(packet.getData(), packet.getLength())));
        } catch (RuntimeException notCoap) {
            return Optional.empty();
        }
    }
}
