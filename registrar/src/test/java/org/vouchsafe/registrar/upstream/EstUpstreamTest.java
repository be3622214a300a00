package org.vouchsafe.registrar.upstream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.CertExtension;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.CmpDevice;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("A registrar before an EST CA")
class EstUpstreamTest extends WithUpstream {
    private static final String ENROLL = "simpleenroll";

    @Override
    String upstream() {
        return "protocol: est, url: '" + ca.url() + "'";
    }

    @BeforeEach
    void honest() {
        ca.forget();
        issue(csr -> certificateFor(csr.subject()).certify(csr.key(), issuing));
    }

    @Test
    void enrollsAndRenewsWithNoCaKeyOfItsOwn() {
        Device device = admitted();

        Credential ldevid = device.ldevid();
        Cert renewed = Certificates.in(
                        Client.as(ldevid, site).est("simplereenroll", Certificates.csr(device.subject())))
                .get(0);

        assertThat(List.of(ldevid.certificate(), renewed))
                .allMatch(each -> each.isSignedBy(issuing.certificate()) && isRecorded(each));
        assertThat(ca.calls()).hasSize(2).allSatisfy(call -> {
            assertThat(call.path()).isEqualTo("/.well-known/est/simpleenroll");
            assertThat(MockMasa.clientOf(call).get(0)).isEqualTo(ra.certificate());
        });
        assertThat(Certificates.in(Client.anonymous(site).get("est/cacerts")))
                .containsExactlyInAnyOrderElementsOf(issuing.chain());
        assertThat(Client.anonymous(site).get("est/crl").status()).isEqualTo(404);
        assertThat(folder.resolve("keys/domain-ca.pem")).doesNotExist();
        assertThat(KeyFiles.certificates(List.of(folder.resolve("domain-ca.pem"))))
                .containsExactly(root.certificate());
    }

    @Test
    void getsItsSztpOwnerCertificateFromTheCaAndPausesAfterASlowFailure() {
        ca.on(ENROLL, call -> {
            site.clock.advance(Duration.ofSeconds(31));
            return MockServer.text(403, "no");
        });
        assertReply(askForSignedData(), 403, "did not issue an SZTP owner certificate");
        assertReply(askForSignedData(), 403, "did not issue an SZTP owner certificate");
        assertThat(ca.calls()).hasSize(1);
        site.clock.advance(Duration.ofSeconds(31));
        issue(csr -> new CertBuilder(csr.subject(), site.clock.instant())
                .until(site.clock.instant().plus(Duration.ofDays(30)))
                .certify(csr.key(), issuing));

        assertSignedUnderTheCa(askForSignedData());
    }

    @Test
    void takesWhatOpenSslMakesOfTheRequest(@TempDir Path files) {
        String openssl = Outside.program("openssl");
        KeyFiles.write(issuing, files.resolve("ca.pem"), files.resolve("ca.key"));
        ca.on(ENROLL, call -> {
            LocalFiles.write(files.resolve("body"), Bytes.of(call.body()));
            Stream.of(
                            "base64 -d -in body -out csr",
                            "x509 -req -inform DER -in csr -CA ca.pem -CAkey ca.key -set_serial 4711 -days 1 -out crt",
                            "crl2pkcs7 -nocrl -certfile ca.pem -certfile crt -outform DER -out p7",
                            "base64 -in p7 -out reply")
                    .forEach(step -> ProgramRun.of(
                                    files,
                                    Stream.concat(Stream.of(openssl), Stream.of(step.split(" ")))
                                            .toArray(String[]::new))
                            .succeeded());
            return MockServer.ok(
                    LocalFiles.read(files.resolve("reply"), 1 << 16).toArray(), "application/pkcs7-mime");
        });
        // OpenSSL dates its certificates by the real time.
        site.clock.advance(Duration.between(site.clock.instant(), Instant.now()));

        assertThat(admitted().ldevid().certificate().number()).isEqualTo(4711);
    }

    @Test
    void asksTheCaNothingForAPledgeThatIsNotAdmittedOrAsksForTooMuch() {
        Device device = admitted();
        Name own = device.subject();

        assertReply(new Device(site, masa.mint()).enroll(), 403, "voucher");
        assertReply(
                device.client().est(ENROLL, Certificates.csr(Name.of("Device"))), 403, "does not identify the device");
        assertReply(
                device.client().est(ENROLL, Certificates.csr(Name.of("admin").withSerialNumber(device.serial()))),
                403,
                "\"admin\"");
        for (Bytes csr : List.of(
                asking(own, Extension.subjectAlternativeName, dns("radius.example")),
                asking(own, Extension.basicConstraints, new BasicConstraints(true)),
                asking(own, Extension.keyUsage, new KeyUsage(KeyUsage.keyCertSign)),
                asking(own, Extension.extendedKeyUsage, new ExtendedKeyUsage(KeyPurposeId.id_kp_cmcRA)),
                Certificates.csr(own, new ASN1ObjectIdentifier("1.3.6.1.4.1.311.13.2.1"), new DERUTF8String("x")))) {
            assertReply(device.client().est(ENROLL, csr), 403, "go to the upstream CA unchanged");
        }
        CmpDevice.assertFails(new CmpDevice(site, device.idevid()).ask(Operation.P10CR), Failure.BAD_REQUEST);
        assertThat(ca.calls()).isEmpty();

        GeneralNames granted = dns(device.serial().toLowerCase(Locale.ROOT) + ".devices.example");
        assertThat(device.client()
                        .est(ENROLL, asking(own, Extension.subjectAlternativeName, granted))
                        .status())
                .isEqualTo(200);
    }

    @Test
    void withholdsACertificateThatIsNotWhatItAskedFor() {
        Device device = admitted();
        Map<String, Function<Csr, Cert>> faults = Map.of(
                "no certificate for the requested key",
                csr -> certificateFor(csr.subject()).certify(ra.key().publicKey(), issuing),
                "does not chain to a trusted CA",
                csr -> certificateFor(csr.subject()).certify(csr.key(), Certificates.root("Other")),
                "does not identify the device",
                csr -> certificateFor(Name.of(device.serial() + "0")).certify(csr.key(), issuing),
                "another device's",
                csr -> certificateFor(Name.of(device.serial()).withSerialNumber("other"))
                        .certify(csr.key(), issuing),
                "a CA certificate",
                csr -> certificateFor(csr.subject()).ca().certify(csr.key(), issuing),
                "grants CA, RA or OCSP signing rights",
                csr -> certificateFor(csr.subject()).purposes(KeyPurpose.CMC_RA).certify(csr.key(), issuing),
                "serverAuth",
                csr -> certificateFor(csr.subject())
                        .purposes(KeyPurpose.SERVER_AUTH)
                        .certify(csr.key(), issuing),
                "lacks clientAuth",
                csr -> certificateFor(csr.subject())
                        .with(CertExtension.purposes(List.of("1.3.6.1.5.5.7.3.3")))
                        .certify(csr.key(), issuing),
                "expired",
                csr -> Certificates.expired(certificateFor(csr.subject())).certify(csr.key(), issuing));

        faults.forEach((words, fault) -> {
            issue(fault);
            assertReply(device.enroll(), 502, words);
        });

        assertThat(site.state(device)).isEqualTo("admitted");
        awaitIncident("ca-failure", device.serial());
    }

    @Test
    void waitsWhileTheCaIsAwayOrUndecidedAndPassesOnItsRefusal() {
        Device device = admitted();
        Bytes csr = Certificates.csr(device.subject());

        ca.once(ENROLL, call -> MockServer.text(503, "down"));
        assertReply(device.client().est(ENROLL, csr), 202, "503");
        awaitIncident("ca-unreachable", "503");
        ca.once(ENROLL, call -> MockServer.text(403, "not on the list"));
        assertReply(device.client().est(ENROLL, csr), 403, "not on the list");
        ca.once(ENROLL, call -> MockServer.withHeader(202, "Retry-After", 60));
        assertReply(device.client().est(ENROLL, csr), 202, "has not decided");
        assertReply(device.client().est(ENROLL, csr), 202, "has not decided");
        assertThat(ca.calls()).hasSize(3);

        site.clock.advance(Duration.ofSeconds(60));
        assertThat(device.client().est(ENROLL, csr).status()).isEqualTo(200);
    }

    @Test
    void saysThatARevocationHasToBeMadeAtTheCa() {
        Device device = admitted();
        Credential ldevid = device.ldevid();

        site.rule("revoke", device);

        awaitIncident("revoke-at-ca", ldevid.certificate().number().toString(16));
        assertThat(Client.as(ldevid, site)
                        .est("simplereenroll", Certificates.csr(device.subject()))
                        .status())
                .isEqualTo(403);
    }

    @Test
    void hasAgentsCertifiedForNoLongerThanTheyMayLast() {
        assertThat(site.agent("ann", "7d").chain()).endsWith(issuing.certificate(), root.certificate());

        issue(csr -> certificateFor(csr.subject()).until(CertBuilder.FOREVER).certify(csr.key(), issuing));
        assertThatThrownBy(() -> site.agent("bob", "7d")).hasMessageContaining("at most 90 days");
    }

    @Test
    void sendsNothingToAServerThatIsNotUnderItsAnchors() {
        site.restart(settings(upstream() + ", server-cas: [acme.pem]"));
        try {
            assertReply(admitted().enroll(), 202, "cannot be reached");
            assertThat(ca.calls()).isEmpty();
        } finally {
            site.restart(settings(upstream()));
        }
    }

    @Test
    void usesALabelAPasswordAndAClientCertificateOfItsOwn() {
        Credential client = Certificates.issue(Certificates.named("RA client"), issuing);
        KeyFiles.write(client, folder.resolve("client.pem"));
        site.restart(
                settings(
                        "protocol: est, url: '" + ca.url()
                                + "/.well-known/est/devices/', username: ra, password-file: password, client: {certificate: client.pem}"));
        try {
            assertThat(admitted().enroll().status()).isEqualTo(200);
            assertThat(ca.calls()).singleElement().satisfies(call -> {
                assertThat(call.path()).isEqualTo("/.well-known/est/devices/simpleenroll");
                assertThat(call.authorization())
                        .isEqualTo("Basic " + Bytes.utf8("ra:sesame").base64());
                assertThat(MockMasa.clientOf(call).get(0)).isEqualTo(client.certificate());
            });
        } finally {
            site.restart(settings(upstream()));
        }
    }

    @Test
    void refusesSettingsThatCannotWorkAndMakesNoKey(@TempDir Path other) {
        KeyFiles.write(ra, other.resolve("ra.pem"));
        KeyFiles.write(issuing.chain(), other.resolve("cas.pem"));
        String sound = "tls: {certificate: ra.pem}\nca: {upstream: {protocol: est, url: '" + ca.url()
                + "', certificates: [cas.pem]}}\n";

        Map.of(
                        sound.replace("tls: {certificate: ra.pem}", ""),
                        "cannot issue its own certificate",
                        sound.replace("ca: {", "ca: {certificate: ra.pem, "),
                        "holds no CA key",
                        sound.replace("https", "http"),
                        "https://",
                        sound.replace("[cas.pem]", "[ra.pem]"),
                        "not a CA certificate",
                        sound.replace("protocol: est", "username: ra, protocol: est"),
                        "password",
                        sound + "ldevid: {crl-url: 'http://crl.example'}",
                        "publishes revocations",
                        "tls: {certificate: ra.pem}\nca:\n  upstream:\n",
                        "protocol")
                .forEach((settings, words) ->
                        assertThatThrownBy(() -> new Site(other, settings)).hasMessageContaining(words));

        assertThat(other.resolve("keys/domain-ca.pem")).doesNotExist();
    }

    private void issue(Function<Csr, Cert> certify) {
        ca.on(
                ENROLL,
                call -> MockServer.ok(
                        Bytes.utf8(Cms.certificatesOnly(List.of(certify.apply(Csr.read(Bytes.of(call.body())))))
                                        .base64())
                                .toArray(),
                        "application/pkcs7-mime"));
    }

    private static GeneralNames dns(String name) {
        return new GeneralNames(new GeneralName(GeneralName.dNSName, name));
    }

    private static Bytes asking(Name subject, ASN1ObjectIdentifier type, ASN1Encodable value) {
        return Certificates.csr(
                subject,
                PKCSObjectIdentifiers.pkcs_9_at_extensionRequest,
                new Extensions(new Extension(type, false, Der.write(value).toArray())));
    }
}
