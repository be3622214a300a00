package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.security.GeneralSecurityException;
import java.security.cert.CRLReason;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.testing.Eventually;

@DisplayName("Issuing LDevIDs")
class IssuanceTest extends WithRegistrar {
    @Override
    protected String globexSettings() {
        return "ldevid: {most-per-day: 2, lifetime: 4d}";
    }

    @Test
    @DisplayName("a new onboarding revokes the LDevID from before the reset")
    void reset() {
        Device device = device();
        Credential before = device.imprint().ldevid();
        Credential after = device.imprint().ldevid();

        assertReply(reenroll(before), 403, "valid LDevID");
        assertThat(reasonOf(before)).isEqualTo("superseded");
        assertThat(site.crl().lists(before.certificate())).isTrue();
        assertReply(reenroll(after), 200, "");
    }

    @Test
    @DisplayName("a renewal leaves valid only the new LDevID and the one that it renews, so no copy goes on unnoticed")
    void fork() {
        Credential first = device().imprint().ldevid();
        Credential lost = renew(first);
        Credential second = renew(first);
        assertThat(Stream.of(first, lost, second).map(this::statusOf)).containsExactly("replaced", "revoked", "valid");

        renew(second);
        assertReply(reenroll(first), 403, "valid LDevID");
    }

    @ParameterizedTest
    @CsvSource({
        "unspecified, 403",
        "key-compromise, 403",
        "privilege-withdrawn, 403",
        "superseded, 200",
        "cessation-of-operation, 200"
    })
    @DisplayName("a revoked key is certified for no device again, unless the reason rules out a theft")
    void revokedKey(String reason, int status) {
        Device device = device();
        SigningKey key = device.imprint().ldevid().key();
        site.api().at("pledges", device.serial(), "revoke").send("POST", new JsonBuilder().put("reason", reason));

        for (Device asking : List.of(device, device())) {
            assertThat(enroll(asking.imprint(), key).status()).isEqualTo(status);
        }
    }

    @Test
    @DisplayName("a device that has only its IDevID's key gets that certified again, unless it is compromised")
    void onlyKey() {
        Device device = device();
        SigningKey key = device.idevid().key();
        enroll(device.imprint(), key);
        site.rule("revoke", device);
        Credential again = new Credential(key, Certificates.in(enroll(device.imprint(), key)));

        revoke(again, "key-compromise");
        assertReply(enroll(device.imprint(), key), 403, "Generate a new key");
        assertReply(device.enroll(), 403, "revoked as compromised");
    }

    @Test
    @DisplayName("a compromise that is found out after the revocation still bars every key that the device has had")
    void lateCompromise() {
        Device device = device();
        Credential before = device.imprint().ldevid();
        device.imprint().ldevid();
        site.rule("revoke", device);
        site.api()
                .at("pledges", device.serial(), "revoke")
                .send("POST", new JsonBuilder().put("reason", "key-compromise"));

        assertThat(reasonOf(before)).isEqualTo("key-compromise");
        assertReply(enroll(device.imprint(), before.key()), 403, "Generate a new key");
    }

    @Test
    @DisplayName("a compromised key takes every certificate that has it, and the CRL gives the reason")
    void compromise() throws GeneralSecurityException {
        Credential one = device().imprint().ldevid();
        Cert other = Certificates.in(enroll(device().imprint(), one.key())).get(0);
        revoke(one, "key-compromise");

        X509CRL crl = (X509CRL) CertificateFactory.getInstance("X.509")
                .generateCRL(new ByteArrayInputStream(
                        Client.anonymous(site).get("est/crl").body().toArray()));
        assertThat(Stream.of(one.certificate(), other)
                        .map(each -> crl.getRevokedCertificate(each.number()).getRevocationReason()))
                .containsOnly(CRLReason.KEY_COMPROMISE);
    }

    @Test
    @DisplayName("nothing is signed for a device that may not enroll")
    void checkedFirst() {
        Device device = device();
        device.ask();
        assertReply(device.enroll(), 403, "recently accepted");

        assertThat(site.api()
                        .at("certificates")
                        .with("search", Optional.of(device.serial()))
                        .all())
                .isEmpty();
    }

    @Test
    @DisplayName("a device gets only so many in a day; and one that does not renew is listed, and raises an incident")
    void quotaAndExpiry() {
        Device device = device(globex.mint());
        Credential second = renew(device.imprint().ldevid());
        assertReply(reenroll(second), 503, "2 certificates in 24 hours");

        site.clock.advance(Duration.ofHours(73));
        assertThat(statusOf(second)).isEqualTo("expiring");
        assertThat(site.api()
                        .at("certificates")
                        .with("status", Optional.of("expiring"))
                        .all())
                .containsExactly(site.entry(second.certificate()).without("pem"));
        site.restart(settings() + manufacturers());
        Eventually.holds(
                "there is an incident", () -> !site.incidents("ldevid-expiry").isEmpty());
        assertThat(site.incidents("ldevid-expiry")).singleElement().asString().contains(device.serial());

        assertReply(reenroll(second), 200, "");
        assertThat(statusOf(second)).isEqualTo("replaced");
    }

    private static WebClient.Reply enroll(Device device, SigningKey key) {
        return device.client().est("simpleenroll", Csr.create(device.subject(), key));
    }

    private Credential renew(Credential ldevid) {
        SigningKey key = SigningKey.generate(KeyType.P256);
        return new Credential(
                key,
                Certificates.in(Client.as(ldevid, site)
                        .est("simplereenroll", Csr.create(ldevid.certificate().subject(), key))));
    }

    private void revoke(Credential ldevid, String reason) {
        site.api()
                .at("certificates", ldevid.certificate().number().toString(16), "revoke")
                .send("POST", new JsonBuilder().put("reason", reason));
    }

    private String statusOf(Credential ldevid) {
        return JsonMembers.text(site.entry(ldevid.certificate()), "status");
    }

    private String reasonOf(Credential ldevid) {
        return JsonMembers.text(site.entry(ldevid.certificate()), "reason");
    }
}
