package org.vouchsafe.registrar.sztp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sztp.Rpc;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.DateTime;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;

@DisplayName("RFC 8572 7: who gets bootstrapping data")
class BootstrapAccessTest extends WithBootstrapServer {
    private static final String NONCE = DISTRUSTING + ",'nonce':'AAECAwQFBgcICQoLDA0ODw=='";

    @Test
    void aStrangerGetsNothing() {
        Device real = ready("secret");
        Credential lookAlike = new Maker("Acme").mint(real.serial(), acme.server.url());

        for (Client stranger : List.of(Client.anonymous(site), Client.as(lookAlike, site))) {
            assertError(call(stranger, Rpc.GET_DATA, JSON, ""), 401, "access-denied", "IDevID");
            assertError(call(stranger, Rpc.REPORT_PROGRESS, JSON, ""), 401, "access-denied", "IDevID");
        }
    }

    @Test
    void anotherManufacturersDeviceWithTheSameSerialNumberGetsNothing() {
        Device twin = device(globex.mint(ready("secret").serial()));
        assertDenied(ask(twin, TRUSTING), "approval");

        site.rule("approve", twin);

        assertError(ask(twin, TRUSTING), 404, "invalid-value", "nothing is staged");
        assertError(report(twin, "bootstrap-error", ""), 404, "invalid-value", "nothing is staged");
    }

    @Test
    void aBasicUserNameMayOnlyBeTheDevicesOwn() {
        Device device = ready("own");
        Function<String, WebClient.Reply> as = user -> call(
                device.client(),
                Rpc.GET_DATA,
                JSON,
                "",
                "Authorization",
                "Basic " + Bytes.utf8(user + ":any").base64());

        assertThat(configuration(as.apply(device.serial()))).isEqualTo("own");
        assertDenied(as.apply(ready("other").serial()), "user name");
        assertDenied(as.apply(device.serial() + "0"), "user name");
        assertThat(configuration(call(device.client(), Rpc.GET_DATA, JSON, "", "Authorization", "Basic !")))
                .isEqualTo("own");
    }

    @Test
    void askingWhenNothingIsStagedEndsNoBrskiAttemptAndUndoesNoOnboarding() {
        Device device = device();
        load(voucher(device));
        assertError(ask(device, TRUSTING), 404, "invalid-value", "nothing is staged");
        assertThat(site.reason(device)).contains("nothing is staged");
        device.imprint();
        assertError(ask(device, TRUSTING), 404, "invalid-value", "nothing is staged");
        assertThat(device.enroll().status()).isEqualTo(200);
        device.client().report("enrollstatus", Device.SUCCESS);
        assertError(ask(device, TRUSTING), 404, "invalid-value", "nothing is staged");
        assertThat(site.state(device)).isEqualTo("onboarded");
    }

    @Test
    void theOperatorLearnsWhyALoadedVoucherNoLongerAdmitsItsDevice() {
        Device device = device();
        stage(staging(device.serial(), "secret"));
        load(voucher(device)
                .with(Leaf.EXPIRES_ON, DateTime.of(site.clock.instant().plusSeconds(60))));
        site.clock.advance(Duration.ofSeconds(62));

        assertDenied(ask(device, DISTRUSTING), "approval");
        assertThat(JsonMembers.text(shown(device), "message")).contains("approval", "its loaded voucher", "expired on");
    }

    @Test
    void stagingAdmitsNobodyAndApprovalDoes() {
        Device device = device();
        stage(staging(device.serial(), "hostname r1"));
        assertDenied(ask(device, TRUSTING), "approval");
        assertDenied(report(device, "bootstrap-complete", ""), "approval");
        assertThat(site.state(device)).isEqualTo("awaiting-approval");
        assertThat(JsonMembers.text(shown(device), "progress")).isEqualTo("refused");

        site.rule("approve", device);

        assertThat(configuration(ask(device, TRUSTING))).isEqualTo("hostname r1");
        assertThat(data(ask(device, TRUSTING)).ownerCertificate()).isEmpty();
    }

    @Test
    void aDeviceThatIsDeniedBeforeItsFirstCallGetsNothingByAnyWay() {
        Device device = ready(PORT);
        site.api().at("pledges", device.serial(), "deny").send("POST", new JsonBuilder());
        JsonBuilder stick = new JsonBuilder().put("enterprise-number", 9);
        assertThatThrownBy(
                        () -> site.api().at("staged", device.serial(), "media").send("POST", stick))
                .hasMessageContaining("is denied");

        for (String input : List.of(
                TRUSTING, DISTRUSTING, NONCE, OFFER, csr(device.subject(), SigningKey.generate(KeyType.P256)))) {
            assertDenied(ask(device, input), "denied");
        }
        assertDenied(report(device, "bootstrap-complete", ""), "denied");
        assertThat(acme.server.calls()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDenialWhileTheMasaThinksHolds(boolean redirected) {
        Device device = ready("secret");
        CompletableFuture<Boolean> arrived = new CompletableFuture<>();
        CompletableFuture<Boolean> released = new CompletableFuture<>();
        acme.stall(arrived, released);
        CompletableFuture<WebClient.Reply> reply = CompletableFuture.supplyAsync(
                () -> ask(device, redirected ? NONCE : NONCE.substring(DISTRUSTING.length() + 1)));
        arrived.join();

        site.api().at("pledges", device.serial(), "deny").send("POST", new JsonBuilder());
        released.complete(true);

        assertDenied(reply.join(), "denied");
    }

    @Test
    void aNonceGetsAFreshVoucherAndFallsBackOnALoadedOne() {
        Device device = ready("x");
        vouchForTheDomain();
        assertThat(nonceIn(ask(device, NONCE))).contains(Nonce.of(Bytes.fromBase64("AAECAwQFBgcICQoLDA0ODw==")));
        assertThat(acme.server.operations()).containsExactly("requestvoucher", "requestauditlog");

        acme.reset();
        assertThat(signer(ask(device, NONCE))).as("this MASA pins whoever asks").isEqualTo(site.certificate());

        acme.server.on("requestauditlog", call -> MockServer.text(500, "away"));
        assertThat(nonceIn(ask(device, NONCE))).as("the log was not judged").isEmpty();

        acme.reset();
        acme.server.on(
                "requestvoucher",
                call -> acme.maker.reply(voucher(device).with(Leaf.NONCE, Nonce.random()), Format.CMS));
        assertThat(nonceIn(ask(device, NONCE))).as("another nonce").isEmpty();
    }

    @Test
    void anAuditLogHoldsTheDeviceAndNeitherALoadedVoucherNorAnOutageLiftsThat() {
        Device device = ready(PORT);
        vouchForTheDomain();
        acme.server.on(
                "requestauditlog",
                call -> MockMasa.log(MockMasa.event(Certificates.root("Thief").certificate(), Optional.empty())));
        assertDenied(ask(device, NONCE), "on hold");

        acme.server.on("requestauditlog", call -> MockServer.text(500, "away"));
        for (String input :
                List.of(NONCE, TRUSTING, DISTRUSTING, csr(device.subject(), SigningKey.generate(KeyType.P256)))) {
            assertDenied(ask(device, input), "on hold");
        }
        assertThatThrownBy(() -> site.api()
                        .at("staged", device.serial(), "media")
                        .send("POST", new JsonBuilder().put("enterprise-number", 9)))
                .hasMessageContaining("is on hold");
        assertThat(site.state(device)).isEqualTo("held");

        site.rule("approve", device);
        assertThat(configuration(ask(device, TRUSTING))).isEqualTo(PORT);
    }

    @Test
    void neitherARedirectNorAReportLetsADeviceEnroll() {
        Device device = ready("x");
        data(ask(device, DISTRUSTING));

        assertThat(report(device, "config-error", "").status()).isEqualTo(204);
        assertThat(report(device, "bootstrap-complete", "").status()).isEqualTo(204);

        assertThat(site.state(device)).isEqualTo("voucher-sent");
        assertThat(device.enroll().status()).isEqualTo(403);
    }

    private void vouchForTheDomain() {
        acme.server.on(
                "requestvoucher",
                call -> acme.maker.reply(
                        Maker.answerTo(MockMasa.requestIn(call)).with(Leaf.PINNED_DOMAIN_CERT, site.anchor()),
                        Format.CMS));
    }

    private static Optional<Nonce> nonceIn(WebClient.Reply reply) {
        return Artifact.read(data(reply).ownershipVoucher().orElseThrow())
                .data()
                .get(Leaf.NONCE);
    }
}
