package org.vouchsafe.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.StatusUrls;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Format;

/** RFC 8995 sections 2.3.1, 2.6.2 and 5.4: what an enterprise can set, and what outlasts a restart. */
class RegistrarSettingsTest extends WithRegistrar {
    private final Credential customer = Certificates.root("Customer 17");

    @Override
    protected String globexSettings() {
        KeyFiles.write(customer, folder.resolve("client.pem"));
        return "masa-url: '" + globex.server.url()
                + "/other', serial-attribute: CN, ignore-idevid-expiry: true, audit-log: false, client: {certificate: client.pem}";
    }

    @Test
    void eachManufacturerHasItsOwnUrlSerialAttributeExpiryRuleClientCertificateAndUseOfTheLog() {
        Credential idevid = Certificates.issue(
                Certificates.expired(Certificates.named("BY-NAME"))
                        .masaUri(acme.server.url().getAuthority()),
                globex.maker.idevidCa);
        Device device = device(idevid);

        assertThat(device.ask(device.request("BY-NAME"), Format.CMS).status()).isEqualTo(200);
        device.client().report("voucher_status", Device.SUCCESS);

        assertThat(device.ldevid().certificate().subject().serialNumber()).contains("BY-NAME");
        assertThat(globex.server.calls())
                .extracting(MockServer.Call::path, MockMasa::clientOf)
                .containsExactly(tuple("/other/requestvoucher", customer.chain()));
        assertThat(acme.server.calls()).isEmpty();
    }

    @Test
    void everyStepOfOnboardingOutlastsARestart() {
        Device sent = device();
        sent.ask();
        Device admitted = device().imprint();
        Device denied = device().imprint();
        Cert revoked = denied.ldevid().certificate();
        site.rule("deny", denied);
        Credential ldevid = device().imprint().ldevid();
        Cert before = site.certificate();

        site.restart(settings() + manufacturers());
        acme.reset();

        assertThat(site.certificate()).isEqualTo(before);
        sent.client().report("voucher_status", Device.SUCCESS);
        assertThat(acme.server.calls("requestauditlog")).hasSize(1);
        assertThat(Stream.of(sent.enroll(), admitted.enroll(), reenroll(ldevid), denied.ask())
                        .map(WebClient.Reply::status))
                .containsExactly(200, 200, 200, 403);
        assertThat(site.crl().lists(revoked)).isTrue();
    }

    @Test
    void theEnterprisesOwnCaIssuesTheLdevidsTheCrlAndTheRegistrarsCertificate() {
        Credential root = Certificates.root("Enterprise Root");
        Credential issuing = Certificates.named("Enterprise Devices").ca().issuedBy(root, KeyType.RSA);
        KeyFiles.write(issuing, folder.resolve("own.pem"), folder.resolve("own.key"));
        VerifyingKey before = site.certificate().key();

        site.restart(settings()
                + "ca: {certificate: own.pem, key: own.key}\nldevid: {lifetime: 30d, crl-url: 'https://pki.example/devices.crl'}\n"
                + manufacturers());
        try {
            Device device = device().imprint();
            Cert ldevid = Certificates.in(reenroll(device.ldevid())).get(0);
            assertThat(site.certificate().isSignedBy(issuing.certificate())).isTrue();
            assertThat(Certificates.in(Client.anonymous(site).get("est/cacerts")))
                    .containsExactlyInAnyOrderElementsOf(issuing.chain());
            assertThat(ldevid.isSignedBy(issuing.certificate())).isTrue();
            assertThat(ldevid.notAfter()).isEqualTo(site.clock.instant().plus(Duration.ofDays(30)));
            assertThat(StatusUrls.crls(ldevid)).containsExactly("https://pki.example/devices.crl");
            assertThat(site.crl().isSignedBy(issuing.certificate())).isTrue();
            assertThat(KeyFiles.certificates(folder.resolve("domain-ca.pem"))).containsExactly(root.certificate());
            assertThat(site.certificate().key()).isEqualTo(before);
        } finally {
            site.restart(settings() + manufacturers());
        }
    }

    @Test
    void aStartRenewsTheRegistrarsCertificateWhenItsEndIsNear(@TempDir Path other) {
        try (Site aging = new Site(other, "")) {
            Cert before = aging.certificate();
            aging.clock.advance(Duration.ofDays(800));
            aging.restart("");

            assertThat(aging.certificate().notAfter()).isAfter(before.notAfter());
            assertThat(aging.certificate().key()).isEqualTo(before.key());
            assertThat(aging.certificate().toJca().getExtensionValue("2.5.29.17"))
                    .isEqualTo(before.toJca().getExtensionValue("2.5.29.17"));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "admit: everyone|is not one of",
                "ca: {certificate: leaf.pem}|not a CA certificate",
                "tls: {certificate: leaf.pem}|id-kp-cmcRA",
                "manufacturers: {a: {idevid-cas: [ca.pem]}, b: {idevid-cas: [ca.pem]}}|List it under only one manufacturer"
            })
    void settingsThatCannotWorkStopTheStart(String settings, String why, @TempDir Path other) {
        KeyFiles.write(acme.mint(), other.resolve("leaf.pem"));
        KeyFiles.write(customer.chain(), other.resolve("ca.pem"));

        assertThatThrownBy(() -> new Site(other, settings).close()).hasMessageContaining(why);
    }
}
