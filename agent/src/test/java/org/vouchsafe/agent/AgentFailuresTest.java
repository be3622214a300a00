package org.vouchsafe.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;

@DisplayName("The agent, when a peer fails or is not the one expected")
class AgentFailuresTest extends WithMockPeers {
    private static final String ANOTHER = "a different device responded at that address";

    @Test
    void anotherDevicesVoucherRequestIsNotFiled() {
        assertFailed(agent().collect(List.of(pledge("SN-1").at(pledge("SN-2"))), false), ANOTHER, "SN-2");

        assertFailed(submit(), "`collect` has not succeeded");
    }

    @Test
    void anotherDevicesEnrollRequestIsNotFiledEvenUnderTheSameSerialNumber() {
        MockPledge pledge = pledge("SN-1");
        Credential twin = pledge("SN-1").idevid;
        pledge.on("tper", call -> MockPledge.enrollRequest(twin));

        assertFailed(collect(pledge), ANOTHER);
        assertFailed(submit(), "`collect` has not succeeded");
    }

    @Test
    void aNeighboursRefusalIsNeverReportedAndItsAddressIsNotKept() {
        MockPledge pledge = submitted("SN-1");
        MockPledge neighbour = pledge("SN-2");
        neighbour.on("svr", call -> neighbour.refusal(SignedStatus.VOUCHER, 200));

        assertFailed(agent().deliver(List.of(pledge.at(neighbour))), ANOTHER);

        assertFailed(report(), "`deliver` has not succeeded");
        assertDone(deliver(), "SN-1");
        assertThat(neighbour.operations()).containsExactly("svr");
    }

    @Test
    void anotherDevicesEnrollmentStatusIsNeverReported() {
        Credential neighbour = pledge("SN-2").ldevid;
        submitted("SN-1").on("ser", call -> MockPledge.status(SignedStatus.ENROLLMENT, neighbour));

        assertFailed(deliver(), ANOTHER);
        report();

        assertThat(registrar.operations()).contains("voucher_status").doesNotContain("enrollstatus");
    }

    @Test
    void aStatusOfAnotherKindIsRefused() {
        MockPledge pledge = submitted("SN-1");
        pledge.on("svr", call -> MockPledge.status(SignedStatus.ENROLLMENT, pledge.idevid));
        pledge.on("qps", call -> MockPledge.status(SignedStatus.VOUCHER, pledge.idevid));

        assertFailed(deliver(), "pvs-details");
        assertFailed(agent().query(), "pbs-details");
    }

    @Test
    void anAnswerToAQueryThatDoesNotVerifyIsRefused() {
        MockPledge pledge = submitted("SN-1");
        pledge.on(
                "qps",
                call -> MockPledge.status(SignedStatus.BOOTSTRAP, new Credential(own.key(), pledge.idevid.chain())));

        assertFailed(agent().query(), "does not verify");
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 400})
    void aPledgeThatRefusesItsVoucherIsGivenNothingMoreAndItsRefusalIsReported(int status) {
        MockPledge pledge = submitted("SN-1");
        pledge.on("svr", call -> pledge.refusal(SignedStatus.VOUCHER, status));

        assertFailed(deliver(), "out of cheese", "--again");

        assertThat(pledge.operations()).endsWith("svr");
        assertThat(report())
                .singleElement()
                .matches(result -> result.done() && result.detail().contains("has not given an enrollment status"));
        assertThat(SignedStatus.VOUCHER
                        .in(Signed.read(body(registrar, "voucher_status")))
                        .status())
                .isFalse();
    }

    @Test
    void aPledgesRefusalOfItsLdevidIsReported() {
        MockPledge pledge = submitted("SN-1");
        pledge.on("ser", call -> pledge.refusal(SignedStatus.ENROLLMENT, 200));

        assertFailed(deliver(), "out of cheese");

        assertDone(report(), "SN-1");
        assertThat(SignedStatus.ENROLLMENT
                        .in(Signed.read(body(registrar, "enrollstatus")))
                        .status())
                .isFalse();
    }

    @Test
    void anUnsigned400IsNoStatus() {
        submitted("SN-1").once("svr", call -> MockServer.text(400, "unreadable"));

        assertFailed(deliver(), "svr returned HTTP 400: unreadable");
        assertDone(deliver(), "SN-1");
    }

    @Test
    void aRegistrarThatDefersIsAskedAgainByTheNextRun() {
        collect(pledge("SN-1"));
        registrar.once("requestvoucher", call -> MockServer.text(202, "awaiting approval"));

        assertFailed(submit(), "has to be repeated later: awaiting approval");
        assertDone(submit(), "SN-1");
    }

    @Test
    void aRegistrarWithAnotherKeyIsSentNothing() {
        collect(pledge("SN-1"));
        try (MockServer other = new MockServer(Tls.provisional(MockPledge.identity(Name.of("Registrar"))))) {
            assertFailed(agent().submit(other.url()), "cannot be reached");
            assertThat(other.calls()).isEmpty();
        }
    }

    @Test
    void inNoRunDoesOnePledgesFailureStopAnother() {
        MockPledge garbled = pledge("SN-2");
        MockPledge unwanted = pledge("SN-3");
        MockPledge broken = pledge("SN-4");
        garbled.on("tpvr", call -> MockServer.text(200, "<html>"));
        registrar.on(
                "requestvoucher",
                call -> Artifact.read(Bytes.of(call.body()))
                                .data()
                                .serialNumber()
                                .equals(unwanted.serial)
                        ? MockServer.text(403, "denied")
                        : MockServer.text(200, "a voucher"));
        broken.on("svr", call -> MockServer.text(500, "broken"));
        List<Agent.Contact> contacts = List.of(
                new Agent.Contact(Optional.of("SN-1"), MockServer.closedAddress()),
                garbled.contact(),
                unwanted.contact(),
                broken.contact(),
                pledge("SN-5").contact());

        assertThat(agent().collect(contacts, false))
                .extracting(Agent.Result::done)
                .containsExactly(false, false, true, true, true);
        assertThat(submit()).extracting(Agent.Result::done).containsExactly(false, false, false, true, true);
        assertThat(deliver()).extracting(Agent.Result::done).containsExactly(false, false, false, false, true);
        assertThat(report()).extracting(Agent.Result::done).containsExactly(false, false, false, false, true);
    }

    @Test
    void aPledgeWithoutASerialNumberIsNamedByItsAddress() {
        MockPledge pledge = pledge("SN-1");
        pledge.on("tper", call -> MockPledge.enrollRequest(MockPledge.identity(Name.of("Nameless"))));

        List<Agent.Result> results = agent().collect(List.of(new Agent.Contact(Optional.empty(), pledge.url())), false);

        assertFailed(results, "has no serialNumber");
        assertThat(results.get(0).pledge()).isEqualTo(pledge.url().getAuthority());
    }

    @Test
    void aReplyLargerThanAnyVoucherIsCutOff() {
        Reply large = MockPledge.signed(Bytes.random(Artifact.MAX_BYTES + 1));
        MockPledge pledge = pledge("SN-1");
        pledge.once("tpvr", call -> large);
        registrar.on("requestvoucher", call -> large);

        assertFailed(collect(pledge), "larger than 256 KiB");
        assertDone(collect(pledge), "SN-1");
        assertFailed(submit(), "larger than 256 KiB");
    }

    @Test
    void aRedirectIsNotFollowed() {
        MockPledge pledge = pledge("SN-1");
        pledge.on("tpvr", call -> MockServer.withHeader(307, "Location", pledge.url() + "/elsewhere"));

        assertFailed(collect(pledge), "307");
        assertThat(pledge.operations()).containsExactly("tpvr");
    }

    @Test
    void eightPledgesAreServedAtOnceAndNoMore() {
        AtomicInteger serving = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        MockPledge[] pledges = IntStream.range(0, 12)
                .mapToObj(number -> pledge("SN-" + number))
                .toArray(MockPledge[]::new);
        for (MockPledge pledge : pledges) {
            pledge.on("tpvr", call -> {
                most.accumulateAndGet(serving.incrementAndGet(), Math::max);
                Eventually.holds("eight were served at once", () -> most.get() >= 8);
                Reply reply = pledge.voucherRequest();
                serving.decrementAndGet();
                return reply;
            });
        }

        assertThat(collect(pledges)).hasSize(12).allMatch(Agent.Result::done);
        assertThat(most).hasValue(8);
    }

    @Test
    void anySerialNumberGetsAFolderOfItsOwnInsideTheAgents() throws IOException {
        assertDone(collect(pledge("../up"), pledge("sn-1"), pledge("SN-1")), "../up", "sn-1", "SN-1");

        try (Stream<Path> made = Files.list(folder)) {
            assertThat(made.map(each -> each.getFileName().toString().toLowerCase(Locale.ROOT)))
                    .hasSize(3)
                    .doesNotHaveDuplicates();
        }
        assertThat(submit()).hasSize(3).allMatch(Agent.Result::done);
    }

    @Test
    void aSerialNumberWithInvisibleCharactersIsSentNowhere() {
        MockPledge pledge = pledge("SN-1");

        assertFailed(
                agent().collect(List.of(new Agent.Contact(Optional.of("SN\n1"), pledge.url())), false), "invisible");
        assertThat(pledge.calls()).isEmpty();
    }
}
