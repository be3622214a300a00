package org.vouchsafe.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.prm.AgentSignedData;
import org.vouchsafe.voucher.prm.EnrollResponse;
import org.vouchsafe.voucher.prm.Signed;
import org.vouchsafe.voucher.prm.SignedStatus;
import org.vouchsafe.voucher.prm.Trigger;

@DisplayName("The agent's runs")
class AgentRunsTest extends WithMockPeers {
    @Test
    @DisplayName(
            "BRSKI-PRM 7.1, 7.2: collect triggers a pledge with the registrar's certificate and the agent's signature")
    void collects() {
        MockPledge pledge = pledge("SN-1");

        assertDone(collect(pledge), "SN-1");

        Trigger trigger = Trigger.decode(body(pledge, "tpvr"));
        assertThat(trigger.registrar()).isEqualTo(domain.certificate());
        AgentSignedData.read(trigger.agentSignedData()).verify(own.certificate(), "SN-1");
        assertThat(body(pledge, "tper")).isEqualTo(Json.write(Trigger.ENROLLMENT));
        assertThat(pledge.calls())
                .extracting(MockServer.Call::path, MockServer.Call::type, MockServer.Call::accept)
                .containsExactly(
                        tuple("/.well-known/brski/tpvr", "application/json", Format.JWS.mediaType()),
                        tuple("/.well-known/brski/tper", "application/json", Signed.MEDIA_TYPE));
        assertThat(registrar.calls()).isEmpty();
    }

    @Test
    @DisplayName(
            "BRSKI-PRM 7.3 to 7.5: submit passes the requests on as they were signed, under the agent's certificate")
    void submits() {
        MockPledge pledge = pledge("SN-1");
        Reply voucherRequest = pledge.voucherRequest();
        Reply enrollRequest = MockPledge.enrollRequest(pledge.idevid);
        pledge.on("tpvr", call -> voucherRequest);
        pledge.on("tper", call -> enrollRequest);
        collect(pledge);

        assertDone(submit(), "SN-1");

        assertThat(registrar.operations()).containsExactly("requestvoucher", "requestenroll", "wrappedcacerts");
        assertThat(body(registrar, "requestvoucher")).isEqualTo(Bytes.of(voucherRequest.body()));
        assertThat(body(registrar, "requestenroll")).isEqualTo(Bytes.of(enrollRequest.body()));
        assertThat(registrar.calls())
                .extracting(MockServer.Call::client)
                .containsOnly(List.of(own.certificate().toJca()));
    }

    @Test
    @DisplayName("BRSKI-PRM 7.6 to 7.8: deliver gives each pledge its own voucher, the CAs, and then its own LDevID")
    void delivers() {
        List<MockPledge> pledges = List.of(submitted("SN-1"), submitted("SN-2"));

        assertDone(deliver(), "SN-1", "SN-2");

        for (MockPledge pledge : pledges) {
            assertThat(pledge.operations()).containsExactly("tpvr", "tper", "svr", "scac", "ser");
            assertThat(body(pledge, "svr")).isEqualTo(voucherOf(pledge.serial));
            assertThat(body(pledge, "scac")).isEqualTo(CAS);
            assertThat(EnrollResponse.certificates(body(pledge, "ser"))).containsExactly(pledge.ldevid.certificate());
        }
    }

    @Test
    @DisplayName("BRSKI-PRM 7.9, 7.10: report passes both statuses on under the pledge's signatures")
    void reports() {
        MockPledge pledge = submitted("SN-1");
        deliver();

        assertDone(report(), "SN-1");

        assertThat(registrar.operations()).endsWith("voucher_status", "enrollstatus");
        assertThat(Signed.read(body(registrar, "voucher_status")).signerChain())
                .startsWith(pledge.idevid.certificate());
        assertThat(Signed.read(body(registrar, "enrollstatus")).signerChain()).startsWith(pledge.ldevid.certificate());
    }

    @Test
    @DisplayName("BRSKI-PRM 7.11: query signs its question, and gives the pledge's word")
    void queries() {
        MockPledge pledge = pledge("SN-1");
        collect(pledge);

        assertThat(agent().query()).containsExactly(new Agent.Result("SN-1", true, "factory-default"));

        Signed query = Signed.read(body(pledge, "qps"));
        assertThat(query.signerChain()).startsWith(own.certificate());
        assertThat(Stream.of("serial-number", "status-type").map(query.payload()::require))
                .containsExactly(Item.of("SN-1"), Item.of("bootstrap"));
    }

    @Test
    void aPledgeThatIsKnownOnlyByItsAddressIsAskedWhoItIs() {
        assertDone(
                agent().collect(
                                List.of(new Agent.Contact(
                                        Optional.empty(), pledge("SN-1").url())),
                                false),
                "SN-1");
    }

    @Test
    void aPledgeThatIsNamedTwiceIsTriggeredOnce() {
        MockPledge pledge = pledge("SN-1");

        assertDone(collect(pledge, pledge), "SN-1");
        assertThat(pledge.calls("tpvr")).hasSize(1);
    }

    @Test
    void runsThatAreRepeatedSendNothing() {
        MockPledge pledge = pledge("SN-1");
        for (int round = 0; round < 2; round++) {
            List.of(collect(pledge), submit(), deliver(), report()).forEach(results -> assertDone(results, "SN-1"));
        }

        assertThat(pledge.operations()).hasSize(5).doesNotHaveDuplicates();
        assertThat(registrar.operations()).hasSize(5).doesNotHaveDuplicates();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tpvr",
                "tper",
                "requestvoucher",
                "requestenroll",
                "wrappedcacerts",
                "svr",
                "scac",
                "ser",
                "voucher_status",
                "enrollstatus"
            })
    void aRunThatFailedResumesAtTheStepThatFailed(String step) {
        MockPledge pledge = pledge("SN-1");
        MockServer peer = Set.of("tpvr", "tper", "svr", "scac", "ser").contains(step) ? pledge : registrar;
        peer.once(step, call -> MockServer.text(503, "busy"));

        for (Supplier<List<Agent.Result>> run : List.<Supplier<List<Agent.Result>>>of(
                () -> collect(pledge), this::submit, this::deliver, this::report)) {
            List<Agent.Result> first = run.get();
            if (!first.get(0).done()) {
                assertFailed(first, step + " returned HTTP 503: busy");
                assertDone(run.get(), "SN-1");
            }
        }

        // No file records that the CAs were taken, so they go again with the LDevID.
        List<String> repeated = step.equals("ser") ? List.of("scac", "ser") : List.of(step);
        List<String> sent = Stream.concat(pledge.operations().stream(), registrar.operations().stream())
                .toList();
        assertThat(sent).hasSize(10 + repeated.size());
        assertThat(sent.stream()
                        .filter(each -> Collections.frequency(sent, each) > 1)
                        .distinct())
                .containsExactlyElementsOf(repeated);
    }

    @Test
    void aRunNamesTheOneThatHasToComeFirst() {
        MockPledge pledge = pledge("SN-1");
        pledge.on("tpvr", call -> MockServer.text(500, "broken"));
        collect(pledge);

        assertFailed(submit(), "`collect` has not succeeded");
        assertFailed(agent().query(), "`collect` has not succeeded");
        assertFailed(deliver(), "`submit` has not succeeded");
        assertFailed(report(), "`deliver` has not succeeded");
        assertThat(registrar.calls()).isEmpty();
    }

    @Test
    void collectingAgainDiscardsWhatIsHeld() {
        MockPledge pledge = submitted("SN-1");

        assertDone(agent().collect(List.of(pledge.contact()), true), "SN-1");

        assertFailed(deliver(), "`submit` has not succeeded");
        assertDone(submit(), "SN-1");
        assertThat(registrar.calls("requestvoucher"))
                .extracting(call -> Bytes.of(call.body()))
                .hasSize(2)
                .doesNotHaveDuplicates();
    }

    @Test
    void collectingAgainKeepsWhatIsHeldForAPledgeThatGivesNoNewRequest() {
        MockPledge pledge = submitted("SN-1");
        pledge.on("tpvr", call -> MockServer.text(403, "enrolled"));

        assertFailed(agent().collect(List.of(pledge.contact()), true), "403");
        assertDone(deliver(), "SN-1");
    }

    @Test
    void aPledgeThatHasMovedIsServedAndRememberedAtItsNewAddress() {
        MockPledge pledge = submitted("SN-1");
        try (MockServer moved = new MockServer()) {
            moved.on("svr", call -> MockPledge.status(SignedStatus.VOUCHER, pledge.idevid));

            agent().deliver(List.of(pledge.at(moved)));
            agent().query();

            assertThat(moved.operations()).containsExactly("svr", "scac", "qps");
            assertThat(pledge.operations()).containsExactly("tpvr", "tper");
        }
    }
}
