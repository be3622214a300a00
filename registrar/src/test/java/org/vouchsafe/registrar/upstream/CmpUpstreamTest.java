package org.vouchsafe.registrar.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.asn1.x509.Extensions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.cmp.Template;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.AltNames;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.CmpDevice;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Site;
import org.vouchsafe.testing.Eventually;

@DisplayName("A registrar before a CMP CA")
class CmpUpstreamTest extends WithUpstream {
    private static final String ENROLL = "simpleenroll";
    private MockCmpCa mock;

    @Override
    String upstream() {
        return "protocol: cmp, url: '" + ca.url() + "/pkix'";
    }

    @BeforeEach
    void honest() {
        mock = new MockCmpCa(
                issuing,
                asked -> certificateFor(asked.subject().orElseThrow())
                        .certify(asked.key().orElseThrow(), issuing));
        ca.on("pkix", mock::answer);
    }

    @Test
    void getsItsSztpOwnerCertificateFromTheCa() {
        mock = new MockCmpCa(
                issuing,
                asked -> new CertBuilder(asked.subject().orElseThrow(), site.clock.instant())
                        .until(site.clock.instant().plus(Duration.ofDays(30)))
                        .certify(asked.key().orElseThrow(), issuing));
        ca.on("pkix", mock::answer);

        assertSignedUnderTheCa(askForSignedData());
    }

    @Test
    void asksForTheProfileOnBehalfOfAnEstPledgeAndConfirms() {
        Device device = admitted();

        Cert ldevid = device.ldevid().certificate();

        Message sent = mock.requests().get(0);
        CertificationRequest request = (CertificationRequest) sent.body();
        assertThat(sent.signer()).isEqualTo(ra.certificate());
        assertThat(sent.header().recipient()).isEqualTo(issuing.certificate().subject());
        assertThat(request.isRaVerified()).isTrue();
        assertThat(request.template().subject().orElseThrow().attribute("2.5.4.3"))
                .contains("acme:" + device.serial());
        assertThat(request.template().notAfter()).contains(site.clock.instant().plus(Duration.ofDays(30)));
        assertThat(AltNames.in(Extensions.getInstance(
                        request.template().extensions().orElseThrow().toArray())))
                .map(AltNames::text)
                .containsExactly("DNS:" + device.serial().toLowerCase(Locale.ROOT) + ".devices.example");
        assertThat(mock.confirmations).containsExactly(Map.entry(ldevid, Status.ACCEPTED));
        assertThat(isRecorded(ldevid)).isTrue();
        assertThat(site.agent("ann", "7d").certificate().subject()).isEqualTo(Name.of("agent ann"));
    }

    @Test
    @DisplayName(
            "RFC 9733 4.1: a pledge's signed request reaches the CA whole, and the pledge polls while the CA is away")
    void brskiAe() {
        Device device = admitted();
        CmpDevice cmp = new CmpDevice(site, device.idevid());
        Message original = Message.sign(
                CmpDevice.opening(),
                cmp.request(Operation.IR, SigningKey.generate(KeyType.P256)),
                device.idevid(),
                List.of());
        mock.isAwayFor = body -> true;
        Message waiting = cmp.send(original);
        assertThat(CmpDevice.statusOf(waiting).isWaiting()).isTrue();

        mock.isAwayFor = body -> false;
        Message granted = cmp.next(waiting, new Body.PollRequest(0));

        assertThat(mock.requests().get(0).header().original()).contains(original);
        assertThat(granted.extraCerts()).contains(issuing.certificate());
        assertThat(((Body.CertificationResponse) granted.body()).caPubs()).containsExactly(root.certificate());
        Cert ldevid = CmpDevice.certificateIn(granted);
        cmp.next(granted, Body.Confirmation.of(0, ldevid, Status.rejection(Failure.INCORRECT_DATA, "no")));
        Eventually.holds("the CA has revoked it", () -> mock.revoked.containsKey(ldevid.number()));
    }

    @Test
    void goesOnWithOneTransactionThroughDelaysOutagesAndARestart() {
        Device device = admitted();
        Bytes csr = Certificates.csr(device.subject());
        mock.instead = body -> Optional.of(
                body instanceof CertificationRequest
                        ? Body.CertificationResponse.of(Operation.IR, Status.waiting(""))
                        : new Body.PollResponse(0, Duration.ofMinutes(10), ""));
        assertReply(device.client().est(ENROLL, csr), 202, "has not decided");
        mock.instead = body -> Optional.empty();
        site.restart(settings(upstream()));
        assertReply(device.client().est(ENROLL, csr), 202, "has not decided");

        site.clock.advance(Duration.ofMinutes(10));
        mock.isAwayFor = Body.Confirmation.class::isInstance;
        assertReply(device.client().est(ENROLL, csr), 202, "503");
        mock.isAwayFor = body -> false;

        assertThat(Certificates.in(device.client().est(ENROLL, csr))).isEqualTo(mock.issued);
        assertThat(mock.requests()).hasSize(1);
    }

    @Test
    void startsAnewIfTheCaHasForgottenATransaction() {
        Device device = admitted();
        Bytes csr = Certificates.csr(device.subject());
        mock.isAwayFor = Body.Confirmation.class::isInstance;
        assertReply(device.client().est(ENROLL, csr), 202, "503");
        mock.isAwayFor = body -> false;
        mock.instead = body -> Optional.of(new Body.ErrorReport(Status.rejection(Failure.BAD_REQUEST, "unknown")));
        assertReply(device.client().est(ENROLL, csr), 202, "ended a deferred transaction");
        mock.instead = body -> Optional.empty();

        assertThat(Certificates.in(device.client().est(ENROLL, csr))).containsExactly(mock.issued.get(1));
    }

    @Test
    void rejectsACertificateForAnotherKeyAndPassesOnARefusal() {
        Device device = admitted();
        mock.certify = asked ->
                certificateFor(asked.subject().orElseThrow()).certify(ra.key().publicKey(), issuing);

        assertReply(device.enroll(), 502, "a different key");
        assertThat(mock.confirmations.get(mock.issued.get(0)).verdict()).isEqualTo(Status.Verdict.REJECTION);
        assertThat(isRecorded(mock.issued.get(0))).isFalse();

        mock.instead = body -> Optional.of(
                Body.CertificationResponse.of(Operation.IR, Status.rejection(Failure.BAD_CERT_TEMPLATE, "no\nway")));
        assertReply(device.enroll(), 403, "badCertTemplate: no");
    }

    @Test
    void believesOnlyTheCaAndItsRas() {
        Device device = admitted();

        mock.signer = Certificates.root("Corporate Issuing CA");
        assertReply(device.enroll(), 502, "does not chain to a trusted CA");
        mock.signer = Certificates.issue(Certificates.named("Any device"), issuing);
        assertReply(device.enroll(), 502, "neither the cmcCA nor the cmcRA");
        mock.signer = Certificates.issue(Certificates.named("Central RA").purposes(KeyPurpose.CMC_RA), issuing);
        assertThat(device.enroll().status()).isEqualTo(200);
    }

    @Test
    void followsARolloverAndASignerOnceTheyAreNamed() {
        Credential ldevid = admitted().ldevid();
        Bytes csr = Certificates.csr(ldevid.certificate().subject());
        Credential next = Certificates.root("Next CA");
        mock.certify = asked -> certificateFor(asked.subject().orElseThrow())
                .certify(asked.key().orElseThrow(), next);
        assertReply(Client.as(ldevid, site).est("simplereenroll", csr), 502, "does not chain to a trusted CA");

        mock.signer = Certificates.issue(Certificates.named("CMP signer"), Certificates.root("Management CA"));
        KeyFiles.write(next.chain(), folder.resolve("next.pem"));
        KeyFiles.write(List.of(mock.signer.certificate()), folder.resolve("signer.pem"));
        site.restart(settings(upstream() + ", signers: [signer.pem]").replace("[cas.pem]", "[next.pem, cas.pem]"));
        try {
            assertThat(Certificates.in(Client.as(ldevid, site).est("simplereenroll", csr))
                            .get(0)
                            .isSignedBy(next.certificate()))
                    .isTrue();
            assertThat(Certificates.in(Client.as(ldevid, site).get("est/cacerts")))
                    .contains(next.certificate(), root.certificate());
        } finally {
            site.restart(settings(upstream()));
        }
    }

    @Test
    void takesOverTheDevicesOfARegistrarThatHadItsOwnCa(@TempDir Path other) {
        String makers = "admit: any\nmanufacturers:\n" + masa.settings("acme", other, "timeout: 2m");
        KeyFiles.write(issuing.chain(), other.resolve("cas.pem"));
        try (Site moving = new Site(other, makers)) {
            Credential ldevid = new Device(moving, masa.mint()).imprint().ldevid();
            KeyFiles.write(List.of(moving.anchor()), other.resolve("former.pem"));

            moving.restart(makers
                    + "tls: {certificate: keys/tls.pem}\ncacerts: [former.pem]\nca: {upstream: {certificates: [cas.pem], timeout: 2m, "
                    + upstream() + "}}");

            assertThat(new CmpDevice(moving, ldevid)
                            .obtain(Operation.KUR)
                            .certificate()
                            .isSignedBy(issuing.certificate()))
                    .isTrue();
        }
    }

    @Test
    void hasTheCaRevokeWhatADenialOvertook() {
        Device device = admitted();
        Function<Template, Cert> usual = mock.certify;
        mock.certify = asked -> {
            site.rule("deny", device);
            return usual.apply(asked);
        };

        assertThat(device.enroll().status()).isEqualTo(403);

        Eventually.holds(
                "the CA has revoked it",
                () -> mock.revoked.containsKey(mock.issued.get(0).number()));
    }

    @Test
    void passesARevocationOnThroughAnOutageAndARestart() {
        Device device = admitted();
        Cert ldevid = device.ldevid().certificate();
        mock.isAwayFor = body -> true;

        site.rule("deny", device);
        awaitIncident("revocation-backlog", "503");
        site.restart(settings(upstream()));
        mock.isAwayFor = body -> false;
        site.clock.advance(Duration.ofSeconds(30));

        Eventually.holds("the CA has revoked it", () -> mock.revoked.containsKey(ldevid.number()));
        assertThat(mock.revoked).containsEntry(ldevid.number(), RevocationReason.PRIVILEGE_WITHDRAWN.code());
    }
}
