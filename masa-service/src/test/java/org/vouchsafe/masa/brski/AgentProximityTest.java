package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;

@DisplayName("The MASA, on a request that an agent carried")
class AgentProximityTest extends BackOffice {
    private static final Leaf<Cert> TOLD = Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT;

    private Scene scene;
    private Credential agent;

    @BeforeEach
    void meet() {
        scene = new Scene(masa, maker, Format.JWS);
        agent = agentUnder(scene.domainCa);
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3.1: asserts agent-proximity, pins the domain's CA, and logs the voucher")
    void issues() {
        VoucherData voucher = scene.issued(around(pledgeData()));

        assertThat(voucher.get(Leaf.ASSERTION)).hasValue(Assertion.AGENT_PROXIMITY);
        assertThat(voucher.get(Leaf.PINNED_DOMAIN_CERT)).hasValue(scene.domainCa.certificate());
        assertThat(column(vouchersOf(scene.serial), "assertion")).containsExactly("agent-proximity");
    }

    @Test
    @DisplayName(
            "BRSKI-PRM 7.6: pins a CA above both the registrar that the pledge was told of and the one that signed")
    void commonCa() {
        Cert told = scene.registrar.certificate();
        scene.registrar =
                scene.registrarUnder(scene.certificate("Site CA").ca().issuedBy(scene.domainCa, KeyType.P256));

        assertThat(scene.issued(around(pledgeData().with(TOLD, told))).get(Leaf.PINNED_DOMAIN_CERT))
                .hasValue(scene.domainCa.certificate());
    }

    @Test
    @DisplayName(
            "BRSKI-PRM 7.3.1: the registrar that the pledge was told of has to be of the signer's domain, not a namesake's")
    void anotherRegistrar() {
        scene.refused(
                around(pledgeData().with(TOLD, elsewhere(scene).registrar.certificate())),
                403,
                "not in the signer's domain");
    }

    @Test
    @DisplayName("BRSKI-PRM 5.4: certifying another domain's CA does not make its registrar one's own")
    void crossCertificate() {
        Scene victim = elsewhere(scene);
        Credential evilRoot = TestMasa.ca("Other CA", clock);
        Cert cross = scene.certificate("Domain CA")
                .ca()
                .certify(victim.domainCa.certificate().key(), evilRoot);
        scene.registrar = Forgeries.carrying(scene.registrarUnder(evilRoot), evilRoot.certificate(), cross);
        agent = agentUnder(evilRoot);

        scene.refused(
                around(pledgeData().with(TOLD, victim.registrar.certificate())), 403, "not in the signer's domain");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3.1: the agent has to be of the registrar's domain")
    void foreignAgent() {
        agent = agentUnder(elsewhere(scene).domainCa);

        scene.refused(around(pledgeData()), 403, "agent-domain");
    }

    @Test
    @DisplayName("BRSKI-PRM 12.3: the agent has to be valid now, and not only when it signed")
    void expiredAgent() {
        VoucherData signedInTime = pledgeData();
        clock.advance(Duration.ofDays(8));

        scene.refused(around(signedInTime), 403, "agent-domain");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3.1: agent-signed-data has to be signed by that agent, under its kid, for this device")
    void agentData() {
        refusedData(AgentSignedData.sign("OTHER", clock.instant(), agent), "is for \"OTHER\"");
        refusedData(AgentSignedData.sign(scene.serial, clock.instant(), agentUnder(scene.domainCa)), "kid");
        refusedData(
                AgentSignedData.sign(scene.serial, clock.instant(), Forgeries.withAnotherKey(agent)),
                "does not verify");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3.1: a key that agent-signed-data carries does not stand in for the agent's")
    void carriedKey() {
        Credential other = agentUnder(scene.domainCa);
        Bytes genuine = AgentSignedData.sign(scene.serial, clock.instant(), agent);
        Item.Members kid = Item.Members.NONE.with("kid", Jws.header(genuine).require("kid"));

        refusedData(Jws.sign(Jws.open(genuine).payload(), kid, other.key(), other.chain()), "is not signed by");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.3.1: nothing is issued when a piece of the evidence is missing")
    void missing() {
        scene.refused(around(pledgeData().without(Leaf.AGENT_SIGNED_DATA)), 403, "no agent-signed-data");
        scene.refused(around(pledgeData().without(TOLD)), 400, "agent-provided-proximity-registrar-cert");
        scene.refused(around(pledgeData()).without(Leaf.AGENT_SIGN_CERT), 400, "agent-sign-cert");
        scene.refused(scene.around(pledgeData()), 403, "no agent-sign-cert");
    }

    @Test
    @DisplayName("RFC 8995 5.5: the pledge's signature, IDevID, serial number, assertion and nonce are still checked")
    void usualChecks() {
        scene.refused(around(pledgeData()).with(Leaf.NONCE, Nonce.random()), 403, "nonce differs");
        scene.refused(around(pledgeData().with(Leaf.SERIAL_NUMBER, "OTHER")), 403, "serial-number");
        scene.refused(around(pledgeData().with(Leaf.ASSERTION, Assertion.LOGGED)), 403, "asserts logged");
        scene.device = Forgeries.withAnotherKey(scene.device);
        scene.refused(around(pledgeData()), 403, "pledge-signature");
        scene.device = scene.deviceUnder(TestMasa.ca("Maker CA", clock));
        scene.refused(around(pledgeData()), 403, "idevid-chain");
    }

    @Test
    @DisplayName("BRSKI-PRM 5.4: an agent proves no ownership, so a sold device goes only to its owner")
    void owned() {
        sell(scene);
        assertThat(scene.issued(around(pledgeData())).get(Leaf.ASSERTION)).hasValue(Assertion.VERIFIED);

        scene = elsewhere(scene);
        agent = agentUnder(scene.domainCa);
        scene.refused(around(pledgeData()), 403, "ownership");
    }

    private Credential agentUnder(Credential ca) {
        return scene.certificate("Agent").until(days(7)).issuedBy(ca, KeyType.P256);
    }

    private VoucherData pledgeData() {
        return scene.pledgeData()
                .without(Leaf.PROXIMITY_REGISTRAR_CERT)
                .with(Leaf.ASSERTION, Assertion.AGENT_PROXIMITY)
                .with(TOLD, scene.registrar.certificate())
                .with(Leaf.AGENT_SIGNED_DATA, AgentSignedData.sign(scene.serial, clock.instant(), agent));
    }

    private VoucherData around(VoucherData pledgeData) {
        return scene.around(pledgeData)
                .with(Leaf.ASSERTION, Assertion.AGENT_PROXIMITY)
                .with(Leaf.AGENT_SIGN_CERT, agent.chain());
    }

    private void refusedData(Bytes agentSignedData, String reason) {
        scene.refused(around(pledgeData().with(Leaf.AGENT_SIGNED_DATA, agentSignedData)), 403, reason);
    }
}
