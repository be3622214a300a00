package org.vouchsafe.agent;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.prm.EnrollRequest;

/** For each test an empty folder, a mock registrar, and as many mock pledges as it asks for. */
abstract class WithMockPeers {
    static final Bytes CAS = Bytes.utf8("the domain's CAs");

    final Credential own = MockPledge.identity(Name.of("Agent"));
    final Credential domain = MockPledge.identity(Name.of("Registrar"));
    final MockServer registrar = new MockServer(Tls.provisional(domain));
    private final List<MockPledge> pledges = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    /** A new one each time, so that a run has nothing but the folder from those before it. */
    final Agent agent() {
        return new Agent(own, domain.certificate(), folder);
    }

    final MockPledge pledge(String serial) {
        MockPledge pledge = new MockPledge(serial);
        pledges.add(pledge);
        return pledge;
    }

    final List<Agent.Result> collect(MockPledge... among) {
        return agent().collect(Stream.of(among).map(MockPledge::contact).toList(), false);
    }

    final List<Agent.Result> submit() {
        return agent().submit(registrar.url());
    }

    final List<Agent.Result> deliver() {
        return agent().deliver(List.of());
    }

    final List<Agent.Result> report() {
        return agent().report(registrar.url());
    }

    /** A pledge for which the first two runs are done. */
    final MockPledge submitted(String serial) {
        MockPledge pledge = pledge(serial);
        assertDone(collect(pledge), serial);
        assertThat(submit()).allMatch(Agent.Result::done);
        return pledge;
    }

    /** The agent carries a voucher without reading it. */
    static Bytes voucherOf(String serial) {
        return Bytes.utf8("the voucher of " + serial);
    }

    static Bytes body(MockServer server, String operation) {
        assertThat(server.calls(operation)).hasSize(1);
        return Bytes.of(server.calls(operation).get(0).body());
    }

    static void assertDone(List<Agent.Result> results, String... serials) {
        assertThat(results)
                .allMatch(Agent.Result::done)
                .extracting(Agent.Result::pledge)
                .containsExactly(serials);
    }

    static void assertFailed(List<Agent.Result> results, String... words) {
        assertThat(results).singleElement().satisfies(result -> {
            assertThat(result.done()).as(result.detail()).isFalse();
            assertThat(result.detail()).contains(words);
        });
    }

    @BeforeEach
    final void answerAsARegistrar() {
        registrar.on(
                "requestvoucher",
                call -> MockServer.ok(
                        voucherOf(Artifact.read(Bytes.of(call.body())).data().serialNumber())
                                .toArray(),
                        call.type()));
        registrar.on("requestenroll", call -> {
            Cert idevid =
                    EnrollRequest.read(Bytes.of(call.body())).signerChain().get(0);
            List<Cert> ldevid = pledges.stream()
                    .filter(each -> each.idevid.certificate().equals(idevid))
                    .map(each -> each.ldevid.certificate())
                    .toList();
            return MockServer.ok(Cms.certificatesOnly(ldevid).toArray(), "application/pkcs7-mime");
        });
        registrar.on("wrappedcacerts", call -> MockPledge.signed(CAS));
        registrar.on("voucher_status", call -> MockServer.text(200, ""));
        registrar.on("enrollstatus", call -> MockServer.text(200, ""));
    }

    @AfterEach
    final void stop() {
        registrar.close();
        pledges.forEach(MockPledge::close);
    }
}
