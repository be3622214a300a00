package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;

/** The mock registrar is the owner's: its registrar, or its EST server. */
@DisplayName("A pledge that calls a cloud registrar")
class CloudPledgeTest extends WithMockRegistrar {
    private static final String ASK = "requestvoucher";

    private final MockRegistrar cloud = new MockRegistrar(maker.signer);
    private final MockRegistrar reseller = new MockRegistrar(maker.signer);
    private final Credential namedServer =
            Certificates.issue(Certificates.named("EST").registrar().hosts(List.of("localhost", MockServer.HOST)), ca);

    @BeforeEach
    void forget() {
        for (MockRegistrar each : List.of(cloud, reseller)) {
            each.forget();
            each.present(maker.signer);
        }
    }

    @AfterAll
    void stopClouds() {
        cloud.close();
        reseller.close();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.1.2: asks nothing of one that the factory's anchors do not vouch for under its name")
    void neverProvisional() {
        cloud.present(new Maker().signer);
        fails("does not chain to a trusted CA");
        cloud.present(Certificates.issue(Certificates.named("Other").hosts(List.of("other.invalid")), maker.masaCa));
        fails("is not for");

        assertThat(cloud.calls()).isEmpty();
        assertThatThrownBy(() -> pledge().build().onboardViaCloud(cloud.url(), List.of()))
                .hasMessageContaining("never trusted provisionally");
    }

    @Test
    @DisplayName("BRSKI Cloud 3.3.1: follows each 307 of a validated server, with a new nonce")
    void redirects() {
        redirect(cloud, 307, reseller.url());
        redirect(reseller, 307, server.url());

        assertThat(call().ldevid().certificate().isSignedBy(ca.certificate())).isTrue();
        assertThat(Stream.of(cloud, reseller, server)
                        .map(each -> requestIn(each.calls(ASK).get(0)).data().get(Leaf.NONCE)))
                .doesNotHaveDuplicates();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.3.1: the registrar that it is sent to still has to match the voucher's pin")
    void pinAfterRedirect() {
        redirect(cloud, 307, server.url());
        server.present(Certificates.issue(Certificates.named("Impostor").registrar(), Certificates.root("Other")));

        fails("verifying voucher");
        assertThat(server.calls("simpleenroll")).isEmpty();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.3.1, 9.3: follows no 307 of a server that it trusts only provisionally")
    void provisionalRedirect() {
        redirect(cloud, 307, server.url());
        redirect(server, 307, reseller.url());

        fails("only provisionally");
        assertThat(reseller.calls()).isEmpty();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.3.1: follows at most one other redirect to another origin")
    void otherRedirects() {
        redirect(cloud, 302, reseller.url());
        redirect(reseller, 302, server.url());

        fails("second redirect");
        assertThat(server.calls()).isEmpty();
    }

    @Test
    @DisplayName("BRSKI Cloud 3.3.1: gives up when it is sent where it has been, or on and on")
    void loops() {
        redirect(cloud, 307, reseller.url());
        redirect(reseller, 307, cloud.url());
        fails("leads back");
        assertThat(cloud.calls()).hasSize(1);

        cloud.on(ASK, call -> MockServer.withHeader(307, "Location", cloud.url() + "/next" + call.path()));
        fails("more than 50 redirects");
    }

    @Test
    @DisplayName("BRSKI Cloud 3.2: asks again after a 401 with Retry-After, and not after one without")
    void unsold() {
        redirect(cloud, 307, server.url());
        Pledge patient = pledge().patience(Duration.ofMinutes(1)).build();

        cloud.once(ASK, call -> MockServer.text(401, "unsold"));
        assertThatThrownBy(() -> patient.onboardViaCloud(cloud.url(), anchors()))
                .hasMessageContaining("401");
        cloud.once(ASK, call -> MockServer.withHeader(401, "Retry-After", 1));
        assertThat(patient.onboardViaCloud(cloud.url(), anchors()).domainCas()).contains(root.certificate());
    }

    @Test
    @DisplayName("BRSKI Cloud 2.2, 4.2: enrolls at est-domain, attributes first, and asks the cloud for nothing more")
    void estDomain() {
        vouch(server.url(), registrar.certificate());

        call();

        assertThat(server.calls().stream().map(MockServer.Call::operation))
                .containsExactly("cacerts", "csrattrs", "simpleenroll", "enrollstatus");
        assertThat(cloud.calls()).hasSize(1);
    }

    @Test
    @DisplayName("BRSKI Cloud 4.2, 9.4: asks nothing of an EST server that the pin does not validate")
    void wrongEstServer() {
        vouch(server.url(), maker.signer.certificate());

        fails("does not chain to a trusted CA");
        assertThat(server.calls()).isEmpty();
    }

    @Test
    @DisplayName("BRSKI Cloud 4.2: under a pinned CA, est-domain has to be a DNS name that the server has")
    void pinnedCa() {
        String byName = "localhost:" + server.url().getPort();
        vouch(URI.create("https://" + byName), root.certificate());
        fails("DNS name");
        server.present(namedServer);
        vouch(server.url(), root.certificate());
        fails("DNS name");
        assertThat(server.calls()).isEmpty();

        vouch(URI.create(byName), root.certificate());
        assertThat(call().domainCas()).contains(root.certificate());
    }

    @Test
    @DisplayName("BRSKI Cloud 3.3.2: goes nowhere on a voucher that fails the usual checks")
    void badVoucher() {
        cloud.on(
                ASK,
                call -> maker.reply(
                        voucherFor(call).with(Leaf.NONCE, Nonce.random()).with(Leaf.EST_DOMAIN, server.url()),
                        Format.CMS));

        fails("nonce");
        assertThat(server.calls()).isEmpty();
    }

    @Test
    @DisplayName("RFC 8995 5.6.2: at a local registrar, est-domain does not stand in for the check of the pin")
    void localRegistrar() {
        vouchers(data ->
                data.with(Leaf.EST_DOMAIN, reseller.url()).with(Leaf.PINNED_DOMAIN_CERT, maker.signer.certificate()));

        assertFails(pledge(), "verifying voucher");
        assertThat(reseller.calls()).isEmpty();
    }

    private static void redirect(MockServer from, int status, URI to) {
        from.on(ASK, call -> MockServer.withHeader(status, "Location", to + "/.well-known/brski/" + ASK));
    }

    private void vouch(URI estDomain, Cert pin) {
        cloud.on(
                ASK,
                call -> maker.reply(
                        voucherFor(call).with(Leaf.PINNED_DOMAIN_CERT, pin).with(Leaf.EST_DOMAIN, estDomain),
                        Format.CMS));
    }

    private List<Cert> anchors() {
        return List.of(maker.masaCa.certificate());
    }

    private Enrolled call() {
        return pledge().build().onboardViaCloud(cloud.url(), anchors());
    }

    private void fails(String words) {
        assertThatThrownBy(this::call).isInstanceOf(OnboardingException.class).hasMessageContaining(words);
    }
}
