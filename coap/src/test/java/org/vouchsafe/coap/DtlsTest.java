package org.vouchsafe.coap;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.eclipse.californium.core.coap.CoAP;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.server.MessageDeliverer;
import org.eclipse.californium.elements.AddressEndpointContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;

@DisplayName("CoAP endpoints over DTLS")
class DtlsTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private final AtomicReference<Credential> identity = new AtomicReference<>(credential(KeyType.P256));
    private final List<Request> received = new CopyOnWriteArrayList<>();
    private final List<CoapEndpoint> endpoints = new ArrayList<>();

    @AfterEach
    void stop() {
        endpoints.forEach(CoapEndpoint::destroy);
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    @DisplayName("cBRSKI 6.1.3: each side learns the other's chain, which it had no anchor for, with each type of key")
    void chains(KeyType type) throws Exception {
        identity.set(credential(type));
        Credential own = credential(type);

        Response response = send(client(own, chain -> true), echo(), Request.newGet());

        assertThat(Dtls.senderOf(response)).isEqualTo(identity.get().chain());
        assertThat(Dtls.senderOf(received.get(0))).isEqualTo(own.chain());
    }

    @Test
    @DisplayName("cBRSKI 6.1.2.1: the mandatory cipher suite is preferred")
    void mandatorySuite() throws Exception {
        assertThat(send(client(), echo(), Request.newGet())
                        .getSourceContext()
                        .entries()
                        .values())
                .contains("TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8");
    }

    @Test
    void aServerPresentsTheCredentialThatIsCurrent() throws Exception {
        CoapEndpoint server = echo();
        send(client(), server, Request.newGet());

        identity.set(credential(KeyType.P256));

        assertThat(Dtls.senderOf(send(client(), server, Request.newGet())))
                .isEqualTo(identity.get().chain());
    }

    @Test
    void aClientThatObjectsToTheServersChainSendsNothing() throws Exception {
        List<List<Cert>> shown = new CopyOnWriteArrayList<>();
        CoapEndpoint wary = client(credential(KeyType.P256), chain -> {
            shown.add(chain);
            return false;
        });
        Request request = Request.newGet();

        assertThat(send(wary, echo(), request)).isNull();

        assertThat(request.getSendError()).isNotNull();
        assertThat(shown).containsExactly(identity.get().chain());
        assertThat(received).isEmpty();
    }

    @Test
    @DisplayName("RFC 7959: the largest request goes there and back in blocks, and a larger one gets 4.13")
    void blocks() throws Exception {
        CoapEndpoint server = echo();
        byte[] largest = Bytes.random(Dtls.MAX_REQUEST_BYTES).toArray();

        assertThat(send(client(), server, Request.newPost().setPayload(largest)).getPayload())
                .isEqualTo(largest);
        assertThat(send(client(), server, Request.newPost().setPayload(new byte[largest.length + 1]))
                        .getCode()
                        .text)
                .isEqualTo("4.13");
        assertThat(received).hasSize(1);
    }

    @Test
    @DisplayName("cBRSKI 6.5.3: Uri-Path-Abbrev is known, though it is a critical option")
    void pathAbbreviation() throws Exception {
        Request request = Request.newGet();
        request.getOptions().addOption(Dtls.PATH_ABBREVIATION.create(301));

        assertThat(send(client(), echo(), request).isSuccess()).isTrue();
        assertThat(received.get(0)
                        .getOptions()
                        .getOtherOption(Dtls.PATH_ABBREVIATION)
                        .getIntegerValue())
                .isEqualTo(301);
    }

    @Test
    void aMessageThatCameWithoutDtlsHasNoSender() {
        assertThat(Dtls.senderOf(Request.newGet().setSourceContext(new AddressEndpointContext(ANY_PORT))))
                .isEmpty();
    }

    /** Scandium sends no self-signed root. */
    private static Credential credential(KeyType type) {
        Credential root = new CertBuilder(Name.of("Root"), Instant.now()).ca().selfSigned(KeyType.P256);
        Credential ca = new CertBuilder(Name.of("CA"), Instant.now()).ca().issuedBy(root, KeyType.P256);
        return new CertBuilder(Name.of("Peer"), Instant.now())
                .issuedBy(ca, type)
                .withoutRoot();
    }

    private CoapEndpoint echo() throws IOException {
        CoapEndpoint server = Dtls.server(ANY_PORT, identity::get, 16);
        server.setMessageDeliverer(new MessageDeliverer() {
            @Override
            public void deliverRequest(Exchange exchange) {
                received.add(exchange.getRequest());
                Response response = new Response(CoAP.ResponseCode.CONTENT);
                response.setPayload(exchange.getRequest().getPayload());
                exchange.sendResponse(response);
            }

            @Override
            public void deliverResponse(Exchange exchange, Response response) {
                throw new AssertionError("a server sends no requests");
            }
        });
        return started(server);
    }

    private CoapEndpoint client() throws IOException {
        return client(credential(KeyType.P256), chain -> true);
    }

    private CoapEndpoint client(Credential own, Predicate<List<Cert>> server) throws IOException {
        return started(Dtls.client(ANY_PORT, own, server));
    }

    private CoapEndpoint started(CoapEndpoint endpoint) throws IOException {
        endpoints.add(endpoint);
        endpoint.start();
        return endpoint;
    }

    private static Response send(CoapEndpoint client, CoapEndpoint server, Request request)
            throws InterruptedException {
        request.setDestinationContext(new AddressEndpointContext(server.getAddress()));
        client.sendRequest(request);
        return request.waitForResponse(60_000);
    }
}
