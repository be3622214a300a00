package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.WrappedCas;

@DisplayName("The registrar, called by an agent")
class AgentOnboardingTest extends WithAgent {
    @Test
    @DisplayName("BRSKI-PRM 7.3.4, 7.3.6: asks the MASA for agent-proximity, and countersigns the voucher")
    void voucher() {
        VoucherData data = request(agent);

        WebClient.Reply reply = ask(client, data);

        assertReply(reply, 200, "");
        assertThat(Artifact.read(reply.body()).envelope().seals().stream().map(seal -> seal.verify(List.of())))
                .containsExactly(acme.maker.signer.certificate(), site.certificate());
        VoucherData sent =
                MockMasa.requestIn(acme.server.calls("requestvoucher").get(0)).data();
        assertThat(sent.get(Leaf.ASSERTION)).hasValue(Assertion.AGENT_PROXIMITY);
        assertThat(sent.get(Leaf.AGENT_SIGN_CERT)).hasValue(agent.chain());
        assertThat(sent.get(Leaf.NONCE)).isEqualTo(data.get(Leaf.NONCE));
        assertThat(sent.has(Leaf.IDEVID_ISSUER)).isTrue();
    }

    @Test
    @DisplayName("an IDevID with an ML-DSA key, which TLS could not have brought, is refused from an agent too")
    void mlDsaIdevid() {
        Credential idevid = new CertBuilder(device.subject(), site.clock.instant())
                .issuedBy(Certificates.root("Other"), KeyType.ML_DSA_44);
        WebClient.Reply reply = client.post(
                "brski/requestvoucher",
                Format.JWS.mediaType(),
                Signer.pledge(idevid).sign(request(agent), Format.JWS));
        assertThat(reply.body().text()).contains("post-quantum IDevIDs are not supported");
    }

    @Test
    @DisplayName("BRSKI-PRM 6.3.1: every call needs a known agent's very certificate in TLS")
    void strangers() {
        Credential sameKeyId = Certificates.named("agent usual").issuedBy(Certificates.root("Other"), agent.key());
        Credential ldevid = device().imprint().ldevid();

        assertReply(ask(Client.anonymous(site), request(agent)), 401, "client certificate");
        assertReply(Client.anonymous(site).get("brski/wrappedcacerts"), 403, "an agent of this registrar");
        for (Client stranger : List.of(device.client(), Client.as(ldevid, site), Client.as(sameKeyId, site))) {
            assertThat(List.of(
                            ask(stranger, request(agent)),
                            stranger.post("brski/requestenroll", Signed.MEDIA_TYPE, enrollRequest(device.idevid())),
                            stranger.get("brski/wrappedcacerts"),
                            report(stranger, SignedStatus.VOUCHER, false, device.idevid()),
                            report(stranger, SignedStatus.ENROLLMENT, false, device.idevid())))
                    .allSatisfy(reply -> assertReply(reply, 403, "an agent of this registrar"));
        }
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3, 12.3: an agent that has expired or been revoked is refused, and so is what it signed")
    void formerAgents() {
        Credential expired = site.agent("brief", "1h");
        Credential revoked = site.agent("dismissed", "7d");
        List<VoucherData> signedInTime = List.of(request(expired), request(revoked));
        site.clock.advance(Duration.ofHours(2));
        site.api().at("agents", "dismissed").send("DELETE", new JsonBuilder());

        refused(signedInTime.get(0), 403, "has expired");
        refused(signedInTime.get(1), 403, "has been revoked");
        assertReply(ask(Client.as(expired, site), request(agent)), 403, "has expired");
        assertReply(ask(Client.as(revoked, site), request(agent)), 403, "has been revoked");
    }

    @Test
    @DisplayName("BRSKI-PRM 6.1: an agent's certificate is short-lived, for clients only, and has a key of its own")
    void certificates() {
        JsonBuilder sameKey =
                new JsonBuilder().put("name", "twin").put("csr", Csr.create(Name.of("twin"), agent.key()));

        assertThat(agent.certificate().purposes()).hasSize(1);
        assertThat(agent.certificate().hasPurpose(KeyPurpose.CLIENT_AUTH)).isTrue();
        assertThatThrownBy(() -> site.agent("lasting", "91d")).hasMessageContaining("at most 90 days");
        assertThatThrownBy(() -> site.api().at("agents").send("POST", sameKey))
                .hasMessageContaining("Generate a new key");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3: agent-signed-data has to be a known agent's, for this serial number")
    void agentData() {
        refused(
                request(Certificates.issue(Certificates.named("agent usual"), Certificates.root("Other"))),
                403,
                "an agent of this registrar");
        refused(request(new Credential(SigningKey.generate(KeyType.P256), agent.chain())), 403, "does not verify");
        refused(
                request(agent).with(Leaf.AGENT_SIGNED_DATA, AgentSignedData.sign("OTHER", Instant.now(), agent)),
                403,
                "is for \"OTHER\"");
        refused(request(agent).with(Leaf.SERIAL_NUMBER, "OTHER"), 403, "but the IDevID is for");
        refused(request(agent).without(Leaf.AGENT_SIGNED_DATA), 400, "agent-signed-data is missing");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3: the pledge has to have been told of a registrar of this domain")
    void registrarCertificate() {
        Leaf<Cert> told = Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT;
        Cert foreign = Certificates.issue(Certificates.named("Registrar").registrar(), Certificates.root("Other"))
                .certificate();

        refused(request(agent).with(told, foreign), 403, "does not belong to a registrar of this domain");
        refused(request(agent).with(told, agent.certificate()), 403, "does not belong to a registrar of this domain");
        refused(
                request(agent)
                        .without(told)
                        .with(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST, Bytes.random(8))
                        .with(Leaf.AGENT_SIGN_CERT, agent.chain()),
                400,
                "is missing");
    }

    @Test
    @DisplayName("BRSKI-PRM 6.3, 7.3: the pledge is whoever signed, if its manufacturer is trusted and it is wanted")
    void pledge() {
        Device genuine = device;
        assertReply(ask(client, request(agent)), 200, "");
        acme.reset();

        device = device(new Credential(
                SigningKey.generate(KeyType.P256), genuine.idevid().chain()));
        refused(request(agent), 403, "does not verify");
        assertThat(site.state(genuine)).isEqualTo("admitted");
        device = device(new Maker("Acme").mint(genuine.serial(), acme.server.url()));
        refused(request(agent), 404, "not trusted");
        device = genuine;
        site.rule("deny", device);
        refused(request(agent), 403, "denied");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3, 7.4: a wrong Accept gets 406, a wrong Content-Type 415, and noise 400")
    void types() {
        Bytes signed = Signer.pledge(device.idevid()).sign(request(agent), Format.JWS);

        assertReply(
                client.post("brski/requestvoucher", Format.JWS.mediaType(), signed, "Accept", Format.CMS.mediaType()),
                406,
                "jws");
        assertReply(
                client.post("brski/requestenroll", "application/pkcs10", enrollRequest(device.idevid())), 415, "jose");
        assertReply(client.post("brski/requestenroll", Signed.MEDIA_TYPE, Bytes.utf8("{}")), 400, "missing");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.4: enrolls only a pledge whose voucher request was accepted, by its own signature")
    void enrollment() {
        assertReply(enroll(device.idevid()), 403, "accepted a voucher");
        ask(client, request(agent));

        assertReply(
                enroll(new Credential(
                        SigningKey.generate(KeyType.P256), device.idevid().chain())),
                403,
                "does not verify");
        assertReply(enroll(agent), 404, "not trusted");
        assertThat(Certificates.in(enroll(device.idevid())))
                .singleElement()
                .matches(issued -> issued.isSignedBy(site.anchor()));
    }

    @Test
    @DisplayName("BRSKI-PRM 7.4: a valid LDevID may sign for re-enrollment, and a revoked one may not")
    void reenrollment() {
        Credential ldevid = ldevid();

        assertThat(Certificates.in(enroll(ldevid)).get(0).subject())
                .isEqualTo(ldevid.certificate().subject());
        site.rule("revoke", device);
        assertReply(enroll(ldevid), 404, "not trusted");
    }

    @Test
    @DisplayName("RFC 8995 5.8.3: the audit log is judged before an agent gets the LDevID")
    void auditLog() {
        acme.server.on(
                "requestauditlog",
                call -> MockMasa.log(MockMasa.event(Certificates.root("Other").certificate(), Optional.empty())));

        ask(client, request(agent));

        assertReply(enroll(device.idevid()), 406, "audit log");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.5: the CA certificates come under the registrar's signature")
    void caCertificates() {
        Signed wrapped = Signed.read(client.get("brski/wrappedcacerts").body());

        assertThat(wrapped.signerChain()).containsExactly(site.certificate());
        assertThat(WrappedCas.in(wrapped)).containsExactly(site.anchor());
    }

    @Test
    @DisplayName("BRSKI-PRM 7.9, 7.10: a status counts only if an accepted device signed it, as that kind of status")
    void statuses() {
        assertReply(report(client, SignedStatus.VOUCHER, true, device.idevid()), 404, "has not delivered a voucher");
        refused(request(agent).with(Leaf.SERIAL_NUMBER, "OTHER"), 403, "");
        assertReply(report(client, SignedStatus.VOUCHER, true, device.idevid()), 404, "has not delivered a voucher");
        Credential ldevid = ldevid();
        Bytes otherKind = SignedStatus.BOOTSTRAP.sign(Optional.empty(), "enroll-success", ldevid);

        assertReply(
                report(
                        client,
                        SignedStatus.VOUCHER,
                        false,
                        new Credential(agent.key(), device.idevid().chain())),
                403,
                "does not verify");
        assertReply(report(client, SignedStatus.ENROLLMENT, true, device.idevid()), 404, "valid LDevID");
        assertReply(client.post("brski/enrollstatus", Signed.MEDIA_TYPE, otherKind), 400, "pes-details");
        assertThat(site.state(device)).isEqualTo("enrolled");
        assertReply(report(client, SignedStatus.ENROLLMENT, true, ldevid), 200, "");
        assertReply(report(client, SignedStatus.VOUCHER, false, device.idevid()), 200, "");
        assertThat(site.state(device)).isEqualTo("onboarded");
    }

    @ParameterizedTest
    @CsvSource({"VOUCHER,voucher-rejected", "ENROLLMENT,enrollment-failed"})
    @DisplayName("BRSKI-PRM 7.10: an LDevID that the pledge has not taken is revoked")
    void failure(SignedStatus kind, String state) {
        Credential ldevid = ldevid();

        assertReply(report(client, kind, false, device.idevid()), 200, "");

        assertThat(site.state(device)).isEqualTo(state);
        assertThat(site.crl().lists(ldevid.certificate())).isTrue();
    }
}
