package org.vouchsafe.masa.brski;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.InEachEnvelope;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Signer;
import org.vouchsafe.voucher.VoucherData;

/** Every URL here is a path of the test's own MASA, and none is followed. */
@DisplayName("The MASA as a cloud registrar")
class CloudRegistrarTest extends BackOffice {
    private Scene scene;
    private URI site;
    private Cert own;

    @BeforeEach
    void meet() {
        scene = scene();
        site = masa.url.resolve("/site");
        Path tls = masa.folder.resolve("keys/tls.pem");
        own = KeyFiles.credential(tls, tls).certificate();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2: 401 with Retry-After until the device has an owner who has named a place")
    void notYet() {
        WebClient.Reply unsold = ask(request());
        String owner = sell(scene);
        changeOwner(owner, "registrar-url", site);
        changeOwner(owner, "registrar-url", "none");

        assertThat(List.of(unsold, ask(request()))).allSatisfy(reply -> {
            Scene.refused(reply, 401, "no owner yet");
            assertThat(reply.headers().firstValue("Retry-After")).hasValue("60");
        });
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2.2: 307 to the owner's registrar, and no voucher")
    void redirect() {
        changeOwner(sell(scene), "registrar-url", site);

        WebClient.Reply reply = ask(request());

        assertThat(reply.status()).isEqualTo(307);
        assertThat(reply.headers().firstValue("Location")).hasValue(site + "/.well-known/brski/requestvoucher");
        assertThat(vouchersOf(scene.serial)).isEmpty();
    }

    @InEachEnvelope
    @DisplayName(
            "BRSKI Cloud 3.2.3: a logged voucher with the est-domain and the pin of the owner's record, whatever the pledge asks")
    void voucher(Format format) {
        scene = new Scene(masa, maker, format);
        sellWithEst();

        VoucherData voucher = scene.voucherIn(ask(
                request().with(Leaf.EST_DOMAIN, masa.url.resolve("/smuggled")).with(Leaf.PINNED_DOMAIN_CERT, own)));

        assertThat(voucher.get(Leaf.EST_DOMAIN)).hasValue(site);
        assertThat(voucher.get(Leaf.PINNED_DOMAIN_CERT)).hasValue(scene.registrar.certificate());
        assertThat(voucher.get(Leaf.NONCE)).hasValue(scene.nonce);
        assertThat(column(vouchersOf(scene.serial), "assertion")).containsExactly("verified");
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2.1, 5: an est-domain in a registrar's request does not reach the voucher")
    void smuggled() {
        sellWithEst();

        VoucherData voucher = scene.issued(scene.around(scene.pledgeData().with(Leaf.EST_DOMAIN, site))
                .with(Leaf.EST_DOMAIN, site)
                .with(Leaf.ADDITIONAL_CONFIGURATION_URL, site));

        assertThat(List.of(Leaf.EST_DOMAIN, Leaf.ADDITIONAL_CONFIGURATION_URL)).noneMatch(voucher::has);
    }

    @Test
    @DisplayName("BRSKI Cloud 3.1.2: the request has to come from the device itself, over its own TLS")
    void tlsClient() {
        sellWithEst();
        Bytes genuine = scene.byPledge(request());

        Scene.refused(scene.post(genuine), 403, "registrar-role");
        Scene.refused(post(scene().device, genuine), 403, "not signed by the TLS client");
        Scene.refused(
                post(scene.device, Signer.pledge(scene.deviceUnder(maker)).sign(request(), scene.format)),
                403,
                "not signed by the TLS client");
        assertThat(vouchersOf(scene.serial)).isEmpty();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2: another maker's device gets 404, and a malformed request 400")
    void unknownOrMalformed() {
        sellWithEst();

        Scene.refused(post(scene.device, Bytes.utf8("noise")), 400, "CMS");
        Scene.refused(ask(request().without(Leaf.NONCE)), 400, "nonce is missing");
        scene = twin(scene, TestMasa.ca("Maker CA", clock));
        Scene.refused(ask(request()), 404, "idevid-chain");
    }

    @Test
    @DisplayName("RFC 8995 5.5.5: the request has to name this server and the IDevID's serial number")
    void meantForUs() {
        changeOwner(sell(scene), "registrar-url", site);

        Scene.refused(ask(scene.pledgeData()), 403, "proximity");
        Scene.refused(ask(request().with(Leaf.SERIAL_NUMBER, "OTHER")), 403, "serial number");
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2: a blocked device is not told where its owner is")
    void blocked() {
        changeOwner(sell(scene), "registrar-url", site);
        alter(scene.serial, "block");

        Scene.refused(ask(request()), 403, "blocked");
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2.3: no voucher pins an EST anchor that has expired")
    void expiredAnchor() {
        scene.registrar = scene.certificate("EST").until(days(1)).issuedBy(scene.domainCa, KeyType.P256);
        sellWithEst();
        clock.advance(Duration.ofDays(2));

        Scene.refused(ask(request()), 403, "ownership");
    }

    @Test
    @DisplayName("BRSKI Cloud 2.2: it has no CSR attributes")
    void attributes() {
        assertThat(masa.send(HttpRequest.newBuilder(masa.url.resolve("/.well-known/est/csrattrs")))
                        .status())
                .isEqualTo(404);
    }

    @Test
    void anOwnerHasOnePlaceOverHttpsAndAnEstServerNeedsItsAnchor() {
        String owner = sell(scene);

        declined(() -> changeOwner(owner, "est-url", site), 400, "est-anchor");
        declined(
                () -> changeOwner(owner, "registrar-url", site, "est-url", site, "est-anchor", own.pem()),
                400,
                "either");
        declined(() -> changeOwner(owner, "registrar-url", "http://" + site.getAuthority()), 400, "https");
    }

    private void sellWithEst() {
        changeOwner(sell(scene), "est-url", site, "est-anchor", pem(scene.registrar));
    }

    private VoucherData request() {
        return scene.pledgeData().with(Leaf.PROXIMITY_REGISTRAR_CERT, own);
    }

    private WebClient.Reply ask(VoucherData data) {
        return post(scene.device, scene.byPledge(data));
    }

    private WebClient.Reply post(Credential client, Bytes body) {
        return Threads.await(masa.client(Optional.of(client)).send(masa.brski("requestvoucher", scene.format, body)));
    }
}
