package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Jws;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.message.StatusReport;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.EnrollRequest;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.Trigger;
import org.vouchsafe.voucher.prm.WrappedCas;

/** For each test a new pledge that listens, with a domain whose agent the test plays. */
abstract class WithResponder {
    static final String JSON = "application/json";
    static final String VOUCHER = Format.JWS.mediaType();
    static final Instant AGENT_TIME = Instant.parse("2031-05-06T07:08:09Z");
    static final WebClient WEB = new WebClient(
            () -> Tls.provisional(Certificates.root("Unused")), Duration.ofMinutes(1), Artifact.MAX_BYTES);

    final Maker maker = new Maker();
    final Credential root = Certificates.root("Domain Root");
    final Credential ca = Certificates.issue(Certificates.named("Domain CA").ca(), root);
    final Credential registrar =
            Certificates.issue(Certificates.named("Registrar").registrar(), ca);
    final Credential agent = Certificates.issue(Certificates.named("Agent"), ca);
    final Credential foreign =
            Certificates.issue(Certificates.named("Registrar").registrar(), Certificates.root("Domain Root"));
    final Credential idevid = maker.factory.mint("SN-1", KeyType.P256, Optional.empty());
    final List<String> steps = new CopyOnWriteArrayList<>();
    final Listening pledge = maker.pledge(idevid)
            .withoutClock()
            .observer(steps::add)
            .build()
            .listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));

    @AfterEach
    void stop() {
        pledge.close();
    }

    Bytes triggerFor(Credential named) {
        return new Trigger(named.certificate(), AgentSignedData.sign("SN-1", AGENT_TIME, agent)).encode();
    }

    Artifact trigger(Credential named) {
        return Artifact.read(post("tpvr", JSON, triggerFor(named)).body());
    }

    Bytes voucher(Credential named) {
        return maker.sign(Maker.answerTo(trigger(named)).with(Leaf.PINNED_DOMAIN_CERT, root.certificate()), Format.JWS);
    }

    static Bytes countersigned(Bytes voucher, Credential signer) {
        return Jws.countersign(voucher, signer.key(), signer.withoutRoot().chain());
    }

    void refuses(Bytes voucher, String cause) {
        StatusReport report = status(SignedStatus.VOUCHER, post("svr", VOUCHER, voucher), idevid.certificate());

        assertThat(report.status()).isFalse();
        assertThat(report.reason()).hasValue("the voucher was not accepted");
        assertThat(steps).last().asString().contains(cause);
    }

    void imprint() {
        post("svr", VOUCHER, countersigned(voucher(registrar), registrar));
    }

    Cert enroll() {
        imprint();
        install(ca.chain(), registrar);
        Cert ldevid = certify(ca);
        give(ldevid);
        return ldevid;
    }

    Cert certify(Credential issuer) {
        Bytes csr = EnrollRequest.read(
                        post("tper", JSON, Json.write(Trigger.ENROLLMENT)).body())
                .csr();
        return Certificates.named("LDevID").certify(Csr.read(csr).key(), issuer);
    }

    WebClient.Reply install(List<Cert> cas, Credential signer) {
        return post("scac", Signed.MEDIA_TYPE, Signed.sign(WrappedCas.payload(cas), signer));
    }

    WebClient.Reply give(Cert ldevid) {
        return post("ser", "application/pkcs7-mime", Cms.certificatesOnly(List.of(ldevid)));
    }

    WebClient.Reply query(String serial, Credential signer) {
        Item.Members query = Item.Members.NONE
                .with("version", Item.of(1))
                .with("serial-number", Item.of(serial))
                .with("created-on", Item.of(AGENT_TIME.toString()))
                .with("status-type", Item.of("bootstrap"));
        return post("qps", Signed.MEDIA_TYPE, Signed.sign(query, signer));
    }

    static String progress(WebClient.Reply reply, Cert signer) {
        return status(SignedStatus.BOOTSTRAP, reply, signer)
                .context()
                .orElseThrow()
                .require("pbs-details")
                .asText("pbs-details");
    }

    static void assertReply(WebClient.Reply reply, int status, String words) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(status);
        assertThat(reply.excerpt()).contains(words);
    }

    static StatusReport status(SignedStatus kind, WebClient.Reply reply, Cert signer) {
        assertReply(reply, 200, "");
        Signed signed = Signed.read(reply.body());
        assertThat(signed.signerChain()).startsWith(signer);
        return kind.in(signed);
    }

    WebClient.Reply post(String endpoint, String type, Bytes body) {
        return send(to(endpoint, type, body));
    }

    HttpRequest.Builder to(String endpoint, String type, Bytes body) {
        return HttpRequest.newBuilder(pledge.url().resolve("/.well-known/brski/" + endpoint))
                .header("Content-Type", type)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray()));
    }

    static WebClient.Reply send(HttpRequest.Builder request) {
        return Threads.await(WEB.send(request));
    }
}
