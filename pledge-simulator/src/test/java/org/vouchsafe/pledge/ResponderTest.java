package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.Trigger;

@DisplayName("A pledge in responder mode")
class ResponderTest extends WithResponder {
    @Test
    @DisplayName("BRSKI-PRM 7.1.2: its request has the trigger's members, a fresh nonce, and the agent's time")
    void voucherRequest() {
        Artifact request = trigger(registrar);
        VoucherData data = request.data();

        assertThat(request.seal().verify(List.of())).isEqualTo(idevid.certificate());
        assertThat(data.get(Leaf.ASSERTION)).hasValue(Assertion.AGENT_PROXIMITY);
        assertThat(data.get(Leaf.AGENT_PROVIDED_PROXIMITY_REGISTRAR_CERT)).hasValue(registrar.certificate());
        assertThat(AgentSignedData.read(data.get(Leaf.AGENT_SIGNED_DATA).orElseThrow())
                        .createdOn()
                        .instant())
                .isEqualTo(AGENT_TIME);
        assertThat(data.get(Leaf.CREATED_ON).orElseThrow().instant())
                .isBetween(AGENT_TIME, AGENT_TIME.plus(Duration.ofDays(1)));
        assertThat(data.get(Leaf.NONCE)).isNotEqualTo(trigger(registrar).data().get(Leaf.NONCE));
    }

    @Test
    @DisplayName("BRSKI-PRM 7.2.2: its enroll request is signed by the IDevID, with created-on as critical")
    void enrollRequest() {
        Bytes request = post("tper", JSON, Json.write(Trigger.ENROLLMENT)).body();

        assertThat(EnrollRequest.read(request).signerChain()).containsExactly(idevid.certificate());
        assertThat(Jws.header(request).require("crit")).isEqualTo(Item.array(Item.of("created-on")));
    }

    @Test
    @DisplayName("BRSKI-PRM 7.1, 7.2: bad input gets 400, 404, 406, 413 or 415")
    void badInput() {
        assertThat(Stream.of(
                                post("tpvr", JSON, Bytes.utf8("{}")),
                                post("tper", JSON, Bytes.utf8("{\"enroll-type\":\"other\"}")),
                                post("other", JSON, Bytes.EMPTY),
                                send(to("tpvr", JSON, Bytes.EMPTY).header("Accept", "text/html")),
                                post("tpvr", JSON, Bytes.random(Artifact.MAX_BYTES + 1)),
                                post("tpvr", "text/plain", Bytes.EMPTY))
                        .map(WebClient.Reply::status))
                .containsExactly(400, 400, 404, 406, 413, 415);
    }

    @Test
    @DisplayName("BRSKI-PRM 7.6: the voucher has to be the MASA's, for its latest request")
    void masaSignature() {
        VoucherData unasked = Maker.voucher("SN-1")
                .with(Leaf.NONCE, Nonce.random())
                .with(Leaf.PINNED_DOMAIN_CERT, root.certificate());
        refuses(countersigned(maker.sign(unasked, Format.JWS), registrar), "has not created a voucher request");

        Bytes stale = voucher(registrar);
        refuses(
                countersigned(new Maker().sign(Artifact.read(voucher(registrar)).data(), Format.JWS), registrar),
                "does not chain to a trusted CA");
        refuses(countersigned(stale, registrar), "nonce");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.6: the countersignature has to be there, sound, and by a registrar under the pin")
    void countersignature() {
        Bytes voucher = voucher(registrar);

        refuses(voucher, "1 signatures");
        refuses(countersigned(voucher, new Credential(agent.key(), registrar.chain())), "does not verify");
        refuses(
                countersigned(voucher, new Credential(foreign.key(), List.of(foreign.certificate(), ca.certificate()))),
                "does not chain to a trusted CA");
        refuses(countersigned(voucher, agent), "is not a registrar");
        assertThat(status(
                                SignedStatus.VOUCHER,
                                post("svr", VOUCHER, countersigned(voucher, registrar)),
                                idevid.certificate())
                        .status())
                .isTrue();
    }

    @Test
    @DisplayName("BRSKI-PRM 7.6: the registrar of the trigger has to be under the pin too")
    void triggersRegistrar() {
        refuses(countersigned(voucher(foreign), registrar), "does not chain to a trusted CA");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.7: CA certificates need a voucher first, a registrar's signature, and sound paths")
    void caCertificates() {
        assertReply(install(ca.chain(), registrar), 403, "no voucher");
        imprint();
        Cert stray = Certificates.issue(Certificates.named("Stray").ca(), Certificates.root("Absent"))
                .certificate();

        assertReply(install(ca.chain(), foreign), 403, "does not chain to a trusted CA");
        assertReply(install(ca.chain(), agent), 403, "is not a registrar");
        assertReply(install(List.of(root.certificate(), stray), registrar), 403, "does not chain to a trusted CA");
        assertReply(install(agent.chain(), registrar), 403, "is not a CA");
        assertReply(install(ca.chain(), registrar), 200, "");
    }

    @Test
    @DisplayName("BRSKI-PRM 7.8: the LDevID has to be for its key, under the installed CAs; it signs only the success")
    void ldevid() {
        Cert good = certify(ca);
        assertThat(status(SignedStatus.ENROLLMENT, give(good), idevid.certificate())
                        .status())
                .isFalse();
        imprint();
        install(ca.chain(), registrar);

        for (Cert bad : List.of(agent.certificate(), certify(Certificates.root("Domain CA")))) {
            assertThat(status(SignedStatus.ENROLLMENT, give(bad), idevid.certificate())
                            .status())
                    .isFalse();
        }
        assertThat(pledge.enrolled()).isNotDone();
        assertThat(status(SignedStatus.ENROLLMENT, give(good), good).status()).isTrue();
        assertThat(pledge.enrolled().join().ldevid().certificate()).isEqualTo(good);
    }

    @Test
    @DisplayName(
            "BRSKI-PRM 7.1, 7.8: once enrolled it repeats its success, but neither starts over nor signs a failure")
    void enrolled() {
        Cert ldevid = enroll();

        assertThat(status(SignedStatus.ENROLLMENT, give(ldevid), ldevid).status())
                .isTrue();
        assertThat(List.of(
                        post("tpvr", JSON, triggerFor(foreign)),
                        post("tper", JSON, Json.write(Trigger.ENROLLMENT)),
                        post("svr", VOUCHER, Bytes.utf8("noise")),
                        give(agent.certificate())))
                .allSatisfy(reply -> assertReply(reply, 403, "has already joined a domain"));
    }

    @Test
    @DisplayName("BRSKI-PRM 7.11: it tells its status; once it has a domain, only to that domain")
    void query() {
        assertThat(progress(query("SN-1", foreign), idevid.certificate())).isEqualTo("factory-default");
        assertReply(query("SN-2", agent), 400, "another device");
        Cert ldevid = enroll();

        assertThat(progress(query("SN-1", agent), ldevid)).isEqualTo("enroll-success");
        assertReply(query("SN-1", foreign), 403, "does not chain to a trusted CA");
        assertReply(query("SN-1", new Credential(foreign.key(), agent.chain())), 403, "does not verify");
    }
}
