package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.net.URI;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Assertion;
import org.vouchsafe.voucher.Encoding;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.Nonce;
import org.vouchsafe.voucher.VoucherData;
import org.vouchsafe.voucher.message.StatusReport;

/** RFC 8995 sections 4.1, 5.1, 5.2, 5.6, 5.7 and 5.9: what a pledge sends, and how it takes each answer. */
class PledgeConductTest extends WithMockRegistrar {
    @ParameterizedTest
    @EnumSource(Format.class)
    void theRequestIsSignedWithTheIdevidNamesTheServerAndHasANewNonceEachTime(Format format) {
        Pledge pledge = pledge().format(format).build();
        pledge.imprint(server.url());
        pledge.imprint(server.url());

        Cert idevid = pledge.idevid().certificate();
        assertThat(server.calls("requestvoucher"))
                .hasSize(2)
                .allSatisfy(call -> {
                    VoucherData data = requestIn(call).data();
                    assertThat(List.of(
                                    Cert.of((X509Certificate) call.client().get(0)),
                                    requestIn(call).seal().verify(List.of(idevid))))
                            .containsOnly(idevid);
                    assertThat(List.of(call.type(), call.accept())).containsOnly(format.mediaType());
                    assertThat(data.serialNumber()).isEqualTo(pledge.serialNumber());
                    assertThat(data.get(Leaf.ASSERTION)).contains(Assertion.PROXIMITY);
                    assertThat(data.get(Leaf.PROXIMITY_REGISTRAR_CERT)).contains(registrar.certificate());
                    assertThat(data.get(Leaf.NONCE).orElseThrow().octets().length())
                            .isEqualTo(16);
                })
                .extracting(call -> requestIn(call).data().get(Leaf.NONCE))
                .doesNotHaveDuplicates();
    }

    @Test
    void itReportsFetchesTheCasAndAttributesEnrollsAndReportsWithItsLdevid() {
        Enrolled enrolled = onboard(pledge());

        assertThat(server.calls())
                .extracting(MockServer.Call::operation)
                .containsExactly(
                        "requestvoucher", "voucher_status", "cacerts", "csrattrs", "simpleenroll", "enrollstatus");
        assertThat(List.of(server.calls().get(1), server.calls().get(5)))
                .extracting(MockServer.Call::type, call -> Bytes.of(call.body()).text())
                .containsOnly(tuple("application/json", "{\"version\":1,\"status\":true}"));
        assertThat(Csr.read(Bytes.of(server.calls().get(4).body())).hasChallengePassword())
                .isFalse();
        assertThat(server.calls().get(5).client())
                .startsWith(enrolled.ldevid().certificate().toJca());
    }

    @Test
    void aRefusedVoucherIsReportedWithAReasonThatTellsAnAttackerNothing() {
        vouchers(data -> data.with(Leaf.NONCE, Nonce.random()));
        assertFails(pledge(), "nonce");

        assertThat(StatusReport.decode(
                        Bytes.of(server.calls("voucher_status").get(0).body()), Encoding.JSON))
                .isEqualTo(StatusReport.failure("the voucher was not accepted"));
    }

    @Test
    void aRegistrarMayAnswer404ToTelemetry() {
        Stream.of("voucher_status", "enrollstatus")
                .forEach(each -> server.on(each, call -> MockServer.text(404, "no")));

        assertThat(onboard(pledge()).domainCas()).contains(root.certificate());
    }

    @Test
    void aServerWhoseChainBreaksARuleIsSentNothing() {
        server.present(Certificates.issue(Certificates.named("Below a leaf"), registrar));

        assertFails(pledge(), "connecting", "is not a CA");
        assertThat(server.calls()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"requestvoucher", "simpleenroll"})
    void after202TheIdenticalRequestIsSentAgain(String operation) {
        server.once(operation, call -> MockServer.withHeader(202, "Retry-After", 1));

        onboard(pledge().patience(Duration.ofMinutes(1)));

        assertThat(server.calls(operation))
                .hasSize(2)
                .extracting(MockServer.Call::body)
                .containsOnly(server.calls(operation).get(0).body());
    }

    @Test
    void noServerMakesItWaitMoreThanSixtySecondsAtATime() {
        server.on("requestvoucher", call -> MockServer.withHeader(202, "Retry-After", 86_400));
        Observer impatient = sentence -> {
            if (sentence.contains("asking again")) {
                throw new CancellationException(sentence);
            }
        };

        assertThatThrownBy(() -> onboard(pledge().patience(Duration.ofDays(4)).observer(impatient)))
                .hasMessageEndingWith("in 60 s");
        assertFails(pledge(), "answered 202");
    }

    @Test
    void oneRedirectToAnotherOriginIsFollowedWithANewRequestAndASecondIsNot() {
        Credential other = Certificates.root("Front desk");
        try (MockRegistrar first = new MockRegistrar(other)) {
            first.on("requestvoucher", call -> redirect(server.url() + call.path()));
            pledge().build().onboard(first.url());
            VoucherData before = requestIn(first.calls().get(0)).data();
            VoucherData after = requestIn(server.calls().get(0)).data();
            assertThat(after.get(Leaf.PROXIMITY_REGISTRAR_CERT)).contains(registrar.certificate());
            assertThat(after.get(Leaf.NONCE)).isNotEqualTo(before.get(Leaf.NONCE));

            server.on("requestvoucher", call -> redirect(first.url().toString()));
            assertThatThrownBy(() -> pledge().build().onboard(first.url())).hasMessageContaining("a second redirect");
            assertThat(first.calls()).hasSize(2);
        }
    }

    @Test
    void redirectsWithinAnOriginAreBoundedAndOnlyHttpsIsFollowed() {
        server.on("requestvoucher", call -> redirect(call.path()));
        assertFails(pledge(), "more than 5 redirects");

        for (String location : List.of(
                "http://" + server.url().getAuthority(),
                "coaps://" + server.url().getAuthority(),
                "https://127.0.0.1:99999")) {
            server.on("requestvoucher", call -> redirect(location));
            assertFails(pledge(), "not an https://");
        }
    }

    @Test
    void aReplyLargerThanAnyVoucherIsCutOff() {
        server.on(
                "requestvoucher",
                call -> MockServer.ok(Bytes.random(Artifact.MAX_BYTES + 1).toArray(), call.type()));
        assertFails(pledge(), "larger than 256 KiB");
    }

    @ParameterizedTest
    @CsvSource({"is now trusted,cacerts", "enrolled:,enrollstatus"})
    void aServerThatChangesItsCertificateEndsTheAttempt(String moment, String neverCalled) {
        server.on("voucher_status", call -> MockServer.withHeader(200, "Connection", "close"));
        Observer swap = sentence -> {
            if (sentence.contains(moment)) {
                server.replaceWith(Certificates.root("Usurper"));
            }
        };

        assertFails(pledge().observer(swap), "certificates changed");
        assertThat(server.calls()).extracting(MockServer.Call::operation).doesNotContain(neverCalled, "enrollstatus");
    }

    @Test
    void anLdevidForAnotherKeyOrUnderAnotherCaIsRefusedAndThatIsReported() {
        server.on("simpleenroll", call -> certify(registrar.certificate().key(), ca));
        assertFails(pledge(), "no certificate for the device's key");
        server.on(
                "simpleenroll", call -> certify(Csr.read(Bytes.of(call.body())).key(), maker.masaCa));
        assertFails(pledge(), "does not chain to a trusted CA");

        assertThat(server.calls("enrollstatus"))
                .extracting(call -> StatusReport.decode(Bytes.of(call.body()), Encoding.JSON)
                        .status())
                .containsExactly(false, false);
    }

    @Test
    void itReenrollsOnlyWithARegistrarOfItsDomain() {
        Pledge pledge = pledge().build();
        Enrolled enrolled = pledge.onboard(server.url());

        for (Credential impostor :
                List.of(Certificates.named("Registrar").registrar().selfSigned(KeyType.P256), enrolled.ldevid())) {
            server.present(impostor);
            assertThatThrownBy(() -> pledge.reenroll(server.url(), enrolled)).hasMessageStartingWith("connecting");
        }
        assertThat(server.calls("simplereenroll")).isEmpty();
    }

    @Test
    void anEmptyListOfRegistrarsIsRefused() {
        assertThatThrownBy(() -> pledge().build().onboardAtAny(List.of()))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("no registrar to try");
    }

    @Test
    void itTriesEachRegistrarInTurnAndThenAllAgainAfterAPauseThatDoubles() {
        server.on("requestvoucher", call -> MockServer.text(403, "no"));
        List<String> pauses = new ArrayList<>();
        Pledge pledge = pledge().patience(Duration.ofSeconds(3))
                .observer(sentence -> {
                    if (sentence.startsWith("failed")) {
                        pauses.add(sentence.substring(sentence.lastIndexOf("in ")));
                    }
                    if (pauses.size() == 4) {
                        vouchers(UnaryOperator.identity());
                    }
                })
                .build();

        pledge.onboardAtAny(List.of(MockServer.closedAddress(), server.url()));

        assertThat(pauses).containsExactly("in 0 s", "in 1 s", "in 0 s", "in 2 s", "in 0 s");
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void theProbeReportsEveryMisbehaviourThatAGullibleRegistrarAccepts(Format format) {
        List<Probe.Finding> findings =
                Probe.run(server.url(), () -> pledge().format(format), Optional.of(maker.factory));

        assertThat(findings).extracting(Probe.Finding::outcome).containsOnly(Probe.Outcome.ACCEPTED);
        assertThat(findings)
                .filteredOn(finding -> !finding.isRight())
                .extracting(finding -> finding.misbehaviour().orElseThrow())
                .containsExactly(Misbehaviour.values());
    }

    @Test
    void theProbeIsNotSatisfiedByARegistrarThatEnrollsNobodyOrThatFails() {
        server.on("simpleenroll", call -> MockServer.text(403, "no"));
        assertThat(Probe.run(server.url(), this::pledge, Optional.empty()))
                .last()
                .matches(honest -> !honest.isRight());

        server.on("requestvoucher", call -> MockServer.text(500, "oops"));
        assertThat(Probe.run(server.url(), this::pledge, Optional.empty()))
                .extracting(Probe.Finding::outcome)
                .containsOnlyOnce(Probe.Outcome.REFUSED, Probe.Outcome.SKIPPED)
                .doesNotContain(Probe.Outcome.ACCEPTED);
    }

    @Test
    @DisplayName("cBRSKI 4: over CoAP, uses no envelope but COSE")
    void overCoapItUsesNoEnvelopeButCose() {
        assertThatThrownBy(() -> pledge().format(Format.JWS)
                        .build()
                        .onboard(URI.create("coaps://" + server.url().getAuthority())))
                .hasMessageContaining("only COSE");
    }

    private static Reply redirect(String location) {
        return MockServer.withHeader(307, "Location", location);
    }
}
