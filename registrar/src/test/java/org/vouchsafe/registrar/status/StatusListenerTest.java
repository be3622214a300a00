package org.vouchsafe.registrar.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.ocsp.CertID;
import org.bouncycastle.asn1.ocsp.OCSPRequest;
import org.bouncycastle.asn1.ocsp.Request;
import org.bouncycastle.asn1.ocsp.TBSRequest;
import org.bouncycastle.asn1.x509.Extensions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.OcspQuery;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("CRLs and OCSP over plain HTTP")
class StatusListenerTest extends WithRegistrar {
    private static final String LISTEN = "admit: any\nstatus-listen: {port: 0}\ncacerts: [servers.pem]\n";

    private final WebClient web =
            new WebClient(() -> Tls.provisional(acme.maker.signer), Duration.ofMinutes(1), 1 << 20);
    private final Credential former = Certificates.root("Former CA");
    private final Credential issuing =
            Certificates.issue(Certificates.named("Issuing CA").ca(), Certificates.root("Root"));
    private final Cert servers = Certificates.root("Servers").certificate();
    private Cert old;
    private Cert oldRevoked;

    /** Two devices enroll under one CA, which another then replaces. */
    @BeforeAll
    void changeTheCa() {
        KeyFiles.write(former, folder.resolve("former.pem"));
        KeyFiles.write(issuing, folder.resolve("issuing.pem"));
        KeyFiles.write(List.of(servers), folder.resolve("servers.pem"));
        site.restart(LISTEN + "ca: {certificate: former.pem}\n" + manufacturers());
        old = enrolled();
        oldRevoked = revoke(enrolled(), "superseded");
        site.restart(LISTEN + "ca: {certificate: issuing.pem}\nformer-cas: {old: {certificate: former.pem}}\n"
                + "ldevid: {dedicated-ca: true}\n" + manufacturers());
    }

    @Test
    void servesEachCasCrlAndAllOfThem() {
        Cert revoked = revoke(enrolled(), "unspecified");

        Crl current = Crl.read(get("/crl/issuing.crl").body());
        WebClient.Reply earlier = get("/crl/" + CaId.of(former.certificate()) + ".crl");

        assertThat(current.isSignedBy(issuing.certificate()) && current.lists(revoked))
                .isTrue();
        assertThat(earlier.headers().firstValue("Content-Type")).hasValue("application/pkix-crl");
        assertThat(Crl.read(earlier.body()).lists(oldRevoked)).isTrue();
        assertThat(Crl.readAll(get("/crl/all.pem").body()))
                .extracting(Crl::issuer)
                .containsExactly(
                        issuing.certificate().subject(), former.certificate().subject());
    }

    @Test
    void theBundleHasTheCasOfClientsAndNoOthers() {
        Bytes bundle = get("/crl/bundle.pem").body();

        assertThat(KeyFiles.certificates(bundle))
                .containsExactly(issuing.certificate(), issuing.top(), former.certificate());
        assertThat(Crl.readAll(bundle)).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/",
                "/console",
                "/api/v1/cas",
                "/metrics",
                "/healthz",
                "/.well-known/est/cacerts",
                "/crl/0000000000000000.crl",
                "/crl/x.crl"
            })
    void servesNothingElse(String path) {
        assertThat(get(path).status()).isIn(404, 405);
    }

    @ParameterizedTest(name = "openssl ocsp {0}")
    @ValueSource(strings = {"-sha1 -nonce", "-sha256 -nonce", "-sha512 -no_nonce"})
    void opensslVerifiesGoodRevokedAndUnknown(String options) {
        Cert neverIssued =
                Certificates.issue(Certificates.named("forged"), issuing).certificate();

        ProgramRun run = openssl(options, issuing, enrolled(), revoke(enrolled(), "key-compromise"), neverIssued);

        assertThat(run.succeeded().out())
                .contains("0.pem: good", "1.pem: revoked", "Reason: keyCompromise", "2.pem: unknown");
        assertThat(run.err().strip()).isEqualTo("Response verify OK");
    }

    @Test
    void aFormerCaIsAnsweredForButNotWithAnothersNumbers() {
        ProgramRun run = openssl("-serial 0x" + enrolled().number().toString(16), former, old, oldRevoked);

        assertThat(run.succeeded().out()).containsPattern("0x\\w+: unknown").contains("0.pem: good", "1.pem: revoked");
        assertThat(run.err()).contains("Response verify OK");
    }

    @Test
    void aRevocationShowsInTheVeryNextResponse() {
        Cert ldevid = enrolled();
        assertThat(isRevoked(post(requestFor(ldevid)), ldevid)).isFalse();

        assertThat(isRevoked(post(requestFor(revoke(ldevid, "unspecified"))), ldevid))
                .isTrue();
    }

    @Test
    @DisplayName("RFC 5019 sections 5 and 6.2: GET takes base64 escaped or not, and its reply may be cached")
    void byGet() {
        Cert ldevid = enrolled();
        // The second number puts slashes, two together, and a plus into the base64.
        Bytes request = Der.read(requestFor(ldevid), "a request", value -> {
            ASN1Encodable first = OCSPRequest.getInstance(value)
                    .getTbsRequest()
                    .getRequestList()
                    .getObjectAt(0);
            CertID id = Request.getInstance(first).getReqCert();
            Request second = new Request(
                    new CertID(
                            id.getHashAlgorithm(),
                            id.getIssuerNameHash(),
                            id.getIssuerKeyHash(),
                            new ASN1Integer(new BigInteger("01fffffffffb00fb00fb00", 16))),
                    null);
            return Der.write(new OCSPRequest(
                    new TBSRequest(null, new DERSequence(new ASN1Encodable[] {first, second}), (Extensions) null),
                    null));
        });
        assertThat(request.base64()).contains("//", "+");

        for (String path : List.of(request.base64(), ApiClient.encode(request.base64()), "/" + request.base64())) {
            WebClient.Reply reply = get("/ocsp/" + path);
            assertThat(isRevoked(reply, ldevid)).isFalse();
            assertThat(reply.headers().map()).containsKeys("ETag", "Expires", "Last-Modified");
            assertThat(reply.headers().firstValue("Cache-Control").orElseThrow())
                    .startsWith("max-age=60, public");
        }
    }

    @Test
    void refusesWhatIsMalformedTooLargeOrAboutAnotherCa() {
        Credential foreign = acme.mint();

        assertThat(post(Ocsp.request(foreign.certificate(), foreign.top()))
                        .body()
                        .hex())
                .isEqualTo("30030a0106");
        assertThat(post(Bytes.utf8("hello")).body().hex()).isEqualTo("30030a0101");
        assertThat(get("/ocsp/no*base64").body().hex()).isEqualTo("30030a0101");
        assertReply(post(Bytes.random(OcspQuery.MAX_BYTES + 1)), 413, "16 KiB");
        assertReply(send(to("/ocsp").POST(HttpRequest.BodyPublishers.ofString("x"))), 415, "application/ocsp-request");
    }

    @Test
    void isOffByDefaultAndRefusedWithNoCaKey(@TempDir Path other) {
        try (Site plain = new Site(other, "")) {
            assertThat(plain.statusUrl()).isEmpty();
        }
        Fields settings = Fields.of(
                new JsonBuilder().put("status-listen", new JsonBuilder()).item());

        assertThatThrownBy(() -> StatusListener.read(settings, Optional.empty()))
                .isInstanceOf(MalformedException.class)
                .hasMessageContainingAll("status-listen", "no CA key");
    }

    @Test
    void aPortThatIsTakenNamesTheSetting(@TempDir Path other) {
        assertThatThrownBy(() -> new Site(
                        other,
                        "status-listen: {port: "
                                + site.statusUrl().orElseThrow().getPort() + "}"))
                .hasMessageContaining("Choose another address with status-listen");
    }

    private Cert enrolled() {
        return device().imprint().ldevid().certificate();
    }

    private Cert revoke(Cert ldevid, String reason) {
        site.api()
                .at("certificates", ldevid.number().toString(16), "revoke")
                .send("POST", new JsonBuilder().put("reason", reason));
        return ldevid;
    }

    private Bytes requestFor(Cert ldevid) {
        return Ocsp.request(ldevid, issuing.certificate());
    }

    private boolean isRevoked(WebClient.Reply reply, Cert ldevid) {
        assertThat(reply.headers().firstValue("Content-Type")).hasValue("application/ocsp-response");
        return Ocsp.judge(reply.body(), ldevid, issuing.certificate(), site.clock.instant())
                .revoked();
    }

    private ProgramRun openssl(String options, Credential ca, Cert... asked) {
        KeyFiles.write(ca.chain(), folder.resolve("chain.pem"));
        StringBuilder command = new StringBuilder(Outside.program("openssl") + " ocsp -no_proxy 127.0.0.1 -url "
                + site.statusUrl().orElseThrow() + "/ocsp -CAfile chain.pem -issuer chain.pem " + options);
        for (int i = 0; i < asked.length; i++) {
            KeyFiles.write(List.of(asked[i]), folder.resolve(i + ".pem"));
            command.append(" -cert ").append(i).append(".pem");
        }
        return ProgramRun.of(folder, command.toString().split(" "));
    }

    private WebClient.Reply get(String path) {
        return send(to(path));
    }

    private WebClient.Reply post(Bytes request) {
        return send(to("/ocsp")
                .header("Content-Type", "application/ocsp-request")
                .POST(HttpRequest.BodyPublishers.ofByteArray(request.toArray())));
    }

    private HttpRequest.Builder to(String path) {
        return HttpRequest.newBuilder(URI.create(site.statusUrl().orElseThrow() + path));
    }

    private WebClient.Reply send(HttpRequest.Builder request) {
        return Threads.await(web.send(request));
    }
}
