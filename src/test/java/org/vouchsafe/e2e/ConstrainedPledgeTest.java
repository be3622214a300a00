package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.coap.Discovery;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.kit.VouchsafeExtension;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.registrar.proxy.Circuits;
import org.vouchsafe.registrar.proxy.TcpRelay;
import org.vouchsafe.registrar.proxy.UdpRelay;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.voucher.Format;

@ExtendWith(VouchsafeExtension.class)
@DisplayName("A pledge over CoAP and DTLS")
class ConstrainedPledgeTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    private final Testbed testbed;
    private final Circuits circuits = new Circuits(8, 4, Duration.ofMinutes(1));

    ConstrainedPledgeTest(Testbed testbed) {
        this.testbed = testbed;
    }

    @AfterEach
    void restoreThePin() {
        pin(Optional.empty());
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    @DisplayName("cBRSKI 6.1.3, 9.2: onboards with each type of key")
    void keyTypes(KeyType type) {
        Enrolled device = testbed.pledge(type).build().onboard(testbed.coapsUrl());

        assertThat(device.ldevid().certificate().key().type()).hasValue(type);
        assertThat(device.imprint().voucher().format()).isEqualTo(Format.COSE);
    }

    @ParameterizedTest
    @CsvSource({
        "CERTIFICATE,issuing-ca,Certificate",
        "PUBLIC_KEY,public-key,Key",
        "PUBLIC_KEY_SHA256,public-key-sha256,KeyHash"
    })
    @DisplayName("cBRSKI 8.2, 8.3, 13.4: onboards with a pinned certificate, key or key hash")
    void pins(Pledge.Naming naming, String policy, String kind) {
        pin(Optional.of(policy));

        Enrolled device = testbed.pledge().naming(naming).withoutClock().build().onboard(testbed.coapsUrl());

        assertThat(device.imprint().pin().getClass().getSimpleName()).isEqualTo(kind);
        assertThat(device.domainCas()).containsExactly(testbed.domainCa());
    }

    @Test
    @DisplayName("cBRSKI 6.7.4: re-enrolls with its LDevID")
    void reenrolls() {
        Pledge pledge = testbed.pledge().build();
        Enrolled first = pledge.onboard(testbed.coapsUrl());

        Cert second = pledge.reenroll(testbed.coapsUrl(), first).ldevid().certificate();

        assertThat(second.subject()).isEqualTo(first.ldevid().certificate().subject());
        assertThat(second.key()).isNotEqualTo(first.ldevid().certificate().key());
    }

    @Test
    @DisplayName("RFC 7252 4.2, RFC 6347 4.2.4: onboards though datagrams are dropped, repeated and reordered")
    void lossyLink() throws IOException {
        try (LossyRelay relay = new LossyRelay(testbed.coapsUrl(), 7)) {
            assertOnboards(relay.url());
            assertThat(relay.fates()).containsExactlyInAnyOrder(LossyRelay.Fate.values());
        }
    }

    @Test
    @DisplayName("cBRSKI 10.1: discovers a join proxy, and onboards through it")
    void udpProxy() throws IOException {
        try (UdpRelay relay = new UdpRelay(ANY_PORT, addressOf(testbed.coapsUrl()), circuits);
                Discovery discovery = new Discovery(ANY_PORT, Optional.empty(), relay.port())) {
            assertOnboards(URI.create("coap://" + new Endpoint(Endpoint.LOOPBACK, discovery.port())));
            assertThat(circuits.count()).isPositive();
        }
    }

    @Test
    @DisplayName("RFC 8995 4: onboards over TLS through a circuit proxy")
    void tcpProxy() throws IOException {
        try (TcpRelay relay = new TcpRelay(ANY_PORT, addressOf(testbed.registrarUrl()), circuits)) {
            assertOnboards(new Endpoint(Endpoint.LOOPBACK, relay.port()).uri());
        }
    }

    private void assertOnboards(URI url) {
        assertThat(testbed.pledge().build().onboard(url).ldevid().certificate().isSignedBy(testbed.domainCa()))
                .isTrue();
    }

    private void pin(Optional<String> policy) {
        RunFile.client(testbed.masaFolder())
                .orElseThrow()
                .at("products", "default")
                .send("PATCH", new JsonBuilder().put("pin", policy));
    }

    private static InetSocketAddress addressOf(URI url) {
        return new InetSocketAddress(url.getHost(), url.getPort());
    }
}
