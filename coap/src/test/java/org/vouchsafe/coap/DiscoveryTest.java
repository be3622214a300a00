package org.vouchsafe.coap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Message;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.coap.Token;
import org.eclipse.californium.core.network.serialization.UdpDataParser;
import org.eclipse.californium.core.network.serialization.UdpDataSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.data.Bytes;

@DisplayName("cBRSKI 10.1: the discovery of a join proxy")
class DiscoveryTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(LOOPBACK, 0);
    private static final String CORE = ".well-known/core";

    private final DatagramSocket peer = new DatagramSocket(ANY_PORT);
    private final DatagramPacket packet = new DatagramPacket(new byte[256], 256);

    DiscoveryTest() throws IOException {
        peer.setSoTimeout(60_000);
    }

    @AfterEach
    void stop() {
        peer.close();
    }

    @Test
    void theProxyIsAtTheAddressThatAnswersAndThePortThatItNames() throws IOException {
        try (Discovery discovery = new Discovery(ANY_PORT, Optional.empty(), 8485)) {
            assertThat(Discovery.find(addressOf(discovery))).isEqualTo(new InetSocketAddress(LOOPBACK, 8485));
        }
    }

    @ParameterizedTest
    @CsvSource({"CON,ACK,brski-jp=*", "NON,NON,brski-jp=*", "CON,ACK,''"})
    void aQueryIsAnsweredWithOneLink(CoAP.Type asked, CoAP.Type answered, String filter) throws IOException {
        try (Discovery discovery = new Discovery(ANY_PORT, Optional.empty(), 8485)) {
            Message query = query(1, CoAP.Code.GET, CORE, filter).setType(asked);
            send(query, addressOf(discovery));

            Message reply = receive();

            assertThat(reply.getType()).isEqualTo(answered);
            assertThat(reply.getMID()).isEqualTo(query.getMID());
            assertThat(reply.getToken()).isEqualTo(query.getToken());
            assertThat(reply.getOptions().getContentFormat()).isEqualTo(ContentFormats.LINKS);
            assertThat(reply.getPayloadString()).isEqualTo("<>;brski-jp=8485");
        }
    }

    /** Datagrams are served in turn, so an answer to an earlier one would come first. */
    @Test
    void nothingElseIsAnswered() throws IOException {
        try (Discovery discovery = new Discovery(ANY_PORT, Optional.empty(), 8485)) {
            InetSocketAddress address = addressOf(discovery);
            peer.send(new DatagramPacket(new byte[] {-1}, 1, address));
            send(query(1, CoAP.Code.POST, CORE, ""), address);
            send(query(2, CoAP.Code.GET, "other", ""), address);
            send(query(3, CoAP.Code.GET, CORE, "rt=temperature"), address);
            send(query(4, CoAP.Code.GET, CORE, ""), address);

            assertThat(receive().getMID()).isEqualTo(4);
        }
    }

    @ParameterizedTest
    @CsvSource({"false,<>;brski-jp=1", "true,<>;brski-jp=65536", "true,</temperature>"})
    void aReplyWithAnotherTokenOrNoUsablePortIsPassedOver(boolean sameToken, String link) throws Exception {
        FutureTask<InetSocketAddress> found =
                new FutureTask<>(() -> Discovery.find((InetSocketAddress) peer.getLocalSocketAddress()));
        new Thread(found).start();

        Message query = receive();
        send(reply(sameToken ? query.getToken() : Token.EMPTY, link), packet.getSocketAddress());
        send(reply(query.getToken(), "<>;ct=40;brski-jp=\"8485\""), packet.getSocketAddress());

        assertThat(query.getOptions().getUriPathString()).isEqualTo(CORE);
        assertThat(query.getOptions().getUriQuery()).containsExactly("brski-jp=*");
        assertThat(found.get()).isEqualTo(new InetSocketAddress(LOOPBACK, 8485));
    }

    @Test
    void theSearchEndsAfterFourTries() throws IOException {
        FutureTask<InetSocketAddress> found =
                new FutureTask<>(() -> Discovery.find((InetSocketAddress) peer.getLocalSocketAddress()));
        new Thread(found).start();

        for (int tries = 0; tries < 4; tries++) {
            send(reply(receive().getToken(), ""), packet.getSocketAddress());
        }

        assertThatThrownBy(found::get).hasRootCauseMessage("no join proxy answered");
    }

    @Test
    void aUnicastPortIsNotShared() throws IOException {
        try (Discovery first = new Discovery(ANY_PORT, Optional.empty(), 1)) {
            assertThatThrownBy(() -> new Discovery(addressOf(first), Optional.empty(), 2).close())
                    .isInstanceOf(BindException.class);
        }
    }

    @Test
    void anUnknownInterfaceIsNamed() {
        assertThatThrownBy(() -> new Discovery(ANY_PORT, Optional.of("no-such-link"), 1).close())
                .hasMessage("there is no network interface no-such-link");
    }

    private static InetSocketAddress addressOf(Discovery discovery) {
        return new InetSocketAddress(LOOPBACK, discovery.port());
    }

    private static Message query(int id, CoAP.Code method, String path, String filter) {
        Request request = new Request(method, CoAP.Type.NON);
        request.getOptions().setUriPath(path).setUriQuery(filter);
        return request.setMID(id).setToken(Bytes.random(4).toArray());
    }

    private static Message reply(Token token, String link) {
        return new Response(CoAP.ResponseCode.CONTENT)
                .setType(CoAP.Type.NON)
                .setMID(1)
                .setToken(token)
                .setPayload(link);
    }

    private void send(Message message, SocketAddress to) throws IOException {
        byte[] bytes = new UdpDataSerializer().getByteArray(message);
        peer.send(new DatagramPacket(bytes, bytes.length, to));
    }

    private Message receive() throws IOException {
        peer.receive(packet);
        return new UdpDataParser().parseMessage(Arrays.copyOf(packet.getData(), packet.getLength()));
    }
}
