package org.vouchsafe.registrar.onboarding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.Certificates;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.MockMasa;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;

/** RFC 8995 sections 5.7, 5.8 and 5.9.4: the pledge's reports, and the judgment of its audit log. */
class TelemetryTest extends WithRegistrar {
    private static final Optional<String> NONCE = Optional.of("AAAAAAAAAAA=");
    private static final Cert STRANGER = Certificates.root("Stranger").certificate();
    private static final Cert SISTER = Certificates.root("Sister").certificate();

    @Override
    protected String settings() {
        KeyFiles.write(List.of(SISTER), folder.resolve("sister.pem"));
        return "admit: any\nknown-domains: [sister.pem]\n";
    }

    @ParameterizedTest
    @ValueSource(strings = {"{\"version\":\"1\",\"status\":true}", "{\"version\":2,\"status\":true,\"mood\":[]}"})
    void aQuotedOrHigherVersionAndUnknownMembersAreAccepted(String report) {
        Device device = device();
        device.ask();

        assertThat(device.client().report("voucher_status", report).status()).isEqualTo(200);
        assertThat(site.state(device)).isEqualTo("admitted");
    }

    @ParameterizedTest
    @ValueSource(strings = {"voucher_status", "enrollstatus"})
    void aReportWithoutStatusGets400NamingTheMember(String operation) {
        assertReply(device().client().report(operation, "{\"version\":1}"), 400, "status");
    }

    @Test
    void aPledgeThatRejectsItsVoucherMayNotEnrollAndItsReasonIsKept() {
        Device device = device();
        device.ask();
        device.client().report("voucher_status", Device.FAILURE);

        assertThat(site.state(device)).isEqualTo("voucher-rejected");
        assertThat(site.reason(device)).contains("out of cheese");
        assertThat(device.enroll().status()).isEqualTo(403);
    }

    @Test
    void reportingAVoucherThatWasNeverSentAdmitsNobody() {
        Device device = device();
        device.client().report("voucher_status", Device.SUCCESS);

        assertThat(site.reason(device)).contains("never sent");
        assertThat(device.enroll().status()).isEqualTo(403);
    }

    @Test
    void theEnrollmentStatusIsRecordedWithWhetherItCameWithTheLdevid() {
        Device with = device().imprint();
        Device without = device().imprint();
        Device failed = device().imprint();

        Client.as(with.ldevid(), site).report("enrollstatus", Device.SUCCESS);
        without.ldevid();
        without.client().report("enrollstatus", Device.SUCCESS);
        failed.client().report("enrollstatus", Device.FAILURE);

        assertThat(site.reason(with)).isEqualTo("its LDevID is in use");
        assertThat(site.reason(without)).contains("did not authenticate with its LDevID");
        assertThat(site.state(failed)).isEqualTo("enrollment-failed");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void theLogIsAskedForWithTheVoucherRequestAndOurOwnOrKnownDomainsAreNoConcern(Format format) {
        logIs(
                MockMasa.event(site.certificate(), NONCE),
                MockMasa.event(site.anchor(), NONCE),
                MockMasa.event(SISTER, NONCE));
        Device device = device();

        device.onboard(format);

        assertThat(acme.server.calls("requestauditlog"))
                .extracting(MockServer.Call::body, MockServer.Call::type)
                .containsExactly(tuple(acme.server.calls().get(0).body(), format.mediaType()));
    }

    @Test
    void anUnknownOrUnnamedDomainHoldsThePledge() {
        logIs(MockMasa.event(STRANGER, NONCE));
        assertHeld("the unknown domain " + DomainId.of(STRANGER).base64());

        logIs(new AuditLog.Event(Instant.EPOCH, Optional.empty(), NONCE, Optional.empty(), 0));
        assertHeld("(unnamed)");
    }

    @Test
    void aVoucherWithoutANonceHoldsThePledgeUnlessItWasOurs() {
        logIs(MockMasa.event(site.anchor(), Optional.empty()));
        assertThat(site.state(device().imprint())).isEqualTo("admitted");

        logIs(MockMasa.event(STRANGER, Optional.empty()));
        assertHeld("without a nonce");
    }

    @Test
    void aHoldOutlastsRetriesThatFailForOtherReasons() {
        logIs(MockMasa.event(STRANGER, NONCE));
        Device device = assertHeld("unknown domain");

        device.ask(device.request("ANOTHER"), Format.CMS);
        assertThat(site.state(device)).isEqualTo("held");
        device.ask();
        device.client().report("voucher_status", Device.FAILURE);
        assertThat(site.state(device)).isEqualTo("held");
        acme.server.on("requestauditlog", call -> MockServer.text(404, "no such device"));
        assertReply(device.imprint().enroll(), 406, "on hold");
        assertThat(site.reason(device)).contains("unknown domain", "no such device");

        site.rule("approve", device);
        assertThat(device.enroll().status()).isEqualTo(200);
    }

    @Test
    void approvalCountsWhileAHeldPledgeIsTryingAgain() {
        logIs(MockMasa.event(STRANGER, NONCE));
        Device device = assertHeld("unknown domain");
        device.ask();
        site.rule("approve", device);
        device.client().report("voucher_status", Device.SUCCESS);

        assertThat(device.enroll().status()).isEqualTo(200);
    }

    @Test
    void arbitraryTruncationHoldsThePledge() {
        acme.server.on(
                "requestauditlog",
                call -> MockServer.ok(
                        new AuditLog(List.of(), new AuditLog.Truncation(0, 0, 3))
                                .encode()
                                .toArray(),
                        "application/json"));
        assertHeld("left out 3 events");
    }

    @Test
    void aLogThatIsRefusedHoldsThePledge() {
        acme.server.on("requestauditlog", call -> MockServer.text(404, "no such device"));
        assertHeld("no such device");
    }

    @Test
    void approvalExcusesWhatTheOperatorSawAndNothingLater() {
        logIs(MockMasa.event(STRANGER, NONCE));
        Device device = assertHeld("unknown domain");
        assertThat(device.imprint().enroll().status()).isEqualTo(406);

        site.rule("approve", device);
        assertThat(device.enroll().status()).isEqualTo(200);
        Credential ldevid = device.imprint().ldevid();

        logIs(MockMasa.event(STRANGER, NONCE), MockMasa.event(STRANGER, Optional.empty()));
        assertThat(device.imprint().enroll().status()).isEqualTo(406);
        assertReply(reenroll(ldevid), 406, "on hold");
    }

    @Test
    void aLogThatIsCreatedWith201IsFetchedFromItsLocation() {
        acme.server.on("requestauditlog", call -> MockServer.withHeader(201, "Location", "/logs/17"));
        acme.server.on("17", call -> MockMasa.log(MockMasa.event(STRANGER, NONCE)));
        assertHeld("unknown domain");
    }

    @Test
    void aLocationOnAnotherServerOrThatIsNoUrlIsNotFollowed() {
        for (String location : List.of(globex.server.url() + "/logs/17", "/logs/%zz")) {
            acme.server.on("requestauditlog", call -> MockServer.withHeader(201, "Location", location));
            Device device = device().imprint();

            assertThat(site.reason(device)).contains("missing, invalid or on another server");
            assertThat(device.enroll().status()).isEqualTo(202);
        }
        assertThat(globex.server.calls()).isEmpty();
    }

    @Test
    void enrollmentGets202UntilTheLogCanBeRead() {
        acme.server.on("requestauditlog", call -> MockServer.text(200, "<html>"));
        Device device = device().imprint();

        WebClient.Reply reply = device.enroll();
        assertReply(reply, 202, "audit log");
        assertThat(reply.headers().firstValue("Retry-After")).isPresent();
        assertThat(site.state(device)).isEqualTo("voucher-accepted");

        acme.reset();
        assertThat(device.enroll().status()).isEqualTo(200);
    }

    private void logIs(AuditLog.Event... events) {
        acme.server.on("requestauditlog", call -> MockMasa.log(events));
    }

    private Device assertHeld(String why) {
        Device device = device().imprint();
        assertThat(site.state(device)).isEqualTo("held");
        assertThat(site.reason(device)).contains(why);
        assertReply(device.enroll(), 406, "on hold");
        return device;
    }
}
