package org.vouchsafe.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.agent.Agent;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.pledge.BootstrapSource;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.pledge.Listening;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;

/** Each way to a voucher, with the largest that there is. */
@DisplayName("A testbed with ML-DSA-87 vouchers")
class PostQuantumTest {
    private static final Testbed TESTBED =
            Testbed.builder().voucherKey(KeyType.ML_DSA_87).start();

    @AfterAll
    static void stop() {
        TESTBED.close();
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    @DisplayName("a pledge onboards in each envelope, and refuses a look-alike signer and a forged signature")
    void envelopes(Format format) {
        Enrolled enrolled = TESTBED.pledge().format(format).build().onboard(TESTBED.registrarUrl());
        assertThat(enrolled.imprint().voucher().seal().algorithm()).isEqualTo(SignatureAlgorithm.ML_DSA_87);

        TESTBED.pledge()
                .format(format)
                .build()
                .imprint(TESTBED.faultyRegistrar(Defect.NONE).url());
        Map.of(Defect.WRONG_SIGNER, "does not chain to a trusted CA", Defect.FORGED_SIGNATURE, "does not verify")
                .forEach((defect, cause) -> assertThatThrownBy(() -> TESTBED.pledge()
                                .format(format)
                                .build()
                                .imprint(TESTBED.faultyRegistrar(defect).url()))
                        .hasMessageContaining(cause));
    }

    @Test
    @DisplayName("over CoAP, the voucher comes with the signer's certificate, or without it to a pledge that holds it")
    void coap() {
        Artifact whole =
                TESTBED.pledge().build().onboard(TESTBED.coapsUrl()).imprint().voucher();
        assertThat(whole.encoded().length()).isBetween(12_000, 16 * 1024);

        ApiClient.Request product =
                RunFile.client(TESTBED.masaFolder()).orElseThrow().at("products", "default");
        product.send("PATCH", new JsonBuilder().put("pledge-knows-signer", true));
        try {
            Artifact lean = Pledge.builder(
                            TESTBED.mint(KeyType.P256), whole.seal().carried())
                    .withoutClock()
                    .build()
                    .onboard(TESTBED.coapsUrl())
                    .imprint()
                    .voucher();
            assertThat(lean.seal().carried()).isEmpty();
            assertThat(lean.encoded().length()).isBetween(4627, 5400);
        } finally {
            product.send("PATCH", new JsonBuilder().put("pledge-knows-signer", false));
        }
    }

    @Test
    @DisplayName("a router bootstraps by SZTP with a loaded voucher")
    void sztp() {
        Pledge pledge = TESTBED.pledge().build();
        Bytes configuration = Bytes.utf8("{\"ietf-interfaces:interfaces\": {}}");
        TESTBED.stage(pledge.idevid().certificate(), configuration);
        assertThat(pledge.sztp()
                        .build()
                        .bootstrap(BootstrapSource.server(TESTBED.registrarUrl()))
                        .configuration()
                        .orElseThrow()
                        .text())
                .contains("ietf-interfaces:interfaces");
    }

    @Test
    @DisplayName("an agent carries a countersigned voucher, and the cloud registrar gives one")
    void agentAndCloud() {
        Pledge device = TESTBED.pledge().withoutClock().build();
        Agent agent = TESTBED.agent();
        try (Listening pledge = device.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
            agent.collect(List.of(new Agent.Contact(Optional.of(device.serialNumber()), pledge.url())), false);
            agent.submit(TESTBED.registrarUrl());
            assertThat(agent.deliver(List.of())).singleElement().matches(Agent.Result::done);
        }

        Pledge vouched = TESTBED.pledge().format(Format.JWS).build();
        TESTBED.sellWithEstDomain(vouched.idevid().certificate());
        assertThat(vouched.onboardViaCloud(TESTBED.masaUrl(), TESTBED.masaAnchors())
                        .domainCas())
                .contains(TESTBED.domainCa());
    }

    @Test
    @DisplayName("no IDevID has an ML-DSA key")
    void idevids() {
        Credential own = new CertBuilder(Name.of("Device").withSerialNumber("1"), Instant.now())
                .issuedBy(TESTBED.factory().ca(), KeyType.ML_DSA_44);
        assertThatThrownBy(() -> TESTBED.mint(KeyType.ML_DSA_44)).hasMessageContaining("an IDevID cannot have");
        assertThatThrownBy(() -> TESTBED.factory().certify("1", own.key().publicKey(), Optional.empty()))
                .hasMessageContaining("an IDevID cannot have");
        assertThatThrownBy(() -> Pledge.builder(own, TESTBED.voucherAnchors()))
                .hasMessageContaining("an IDevID cannot have");
    }
}
