package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;

/** A registrar with an agent that the test plays, and for each test a new device. */
abstract class WithAgent extends WithRegistrar {
    Credential agent;
    Client client;
    Device device;

    @BeforeAll
    void makeAgent() {
        agent = site.agent("usual", "30d");
        client = Client.as(agent, site);
    }

    @BeforeEach
    void makeDevice() {
        device = device();
    }

    VoucherData request(Credential signer) {
        return device.request()
                .without(Leaf.PROXIMITY_REGISTRAR_CERT)
                .with(Leaf.ASSERTION, Assertion.AGENT_PROXIMITY)
                .with(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT, site.certificate())
                .with(Leaf.AGENT_SIGNED_DATA, AgentSignedData.sign(device.serial(), site.clock.instant(), signer));
    }

    WebClient.Reply ask(Client caller, VoucherData data) {
        return caller.post(
                "brski/requestvoucher",
                Format.JWS.mediaType(),
                Signer.pledge(device.idevid()).sign(data, Format.JWS));
    }

    void refused(VoucherData data, int status, String words) {
        assertReply(ask(client, data), status, words);
        assertThat(acme.server.calls()).isEmpty();
    }

    static Bytes enrollRequest(Credential signer) {
        return EnrollRequest.sign(Certificates.csr(signer.certificate().subject()), DateTime.of(Instant.now()), signer);
    }

    WebClient.Reply enroll(Credential signer) {
        return client.post("brski/requestenroll", Signed.MEDIA_TYPE, enrollRequest(signer));
    }

    Credential ldevid() {
        ask(client, request(agent));
        return device.ldevid();
    }

    static WebClient.Reply report(Client caller, SignedStatus kind, boolean success, Credential signer) {
        return caller.post(
                kind == SignedStatus.VOUCHER ? "brski/voucher_status" : "brski/enrollstatus",
                Signed.MEDIA_TYPE,
                kind.sign(Optional.of("out of cheese").filter(reason -> !success), "details", signer));
    }
}
