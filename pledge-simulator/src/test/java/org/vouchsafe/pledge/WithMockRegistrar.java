package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.testing.MockServer.Reply;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;
import org.vouchsafe.voucher.VoucherData;

/** One mock registrar for a class of tests. It checks nothing, holds the MASA's key, and onboards whoever asks. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithMockRegistrar {
    final Maker maker = new Maker();
    final Credential root = Certificates.root("Domain Root");
    final Credential ca = Certificates.issue(Certificates.named("Domain CA").ca(), root);
    final Credential registrar =
            Certificates.issue(Certificates.named("Registrar").registrar(), ca);
    final MockRegistrar server = new MockRegistrar(registrar);

    final Pledge.Builder pledge() {
        return maker.pledge(maker.mint());
    }

    final Enrolled onboard(Pledge.Builder pledge) {
        return pledge.build().onboard(server.url());
    }

    /** Changes the vouchers, which pin the domain's root, before they are signed. */
    final void vouchers(UnaryOperator<VoucherData> change) {
        server.on(
                "requestvoucher",
                call -> maker.reply(
                        change.apply(voucherFor(call)), requestIn(call).format()));
    }

    final VoucherData voucherFor(MockServer.Call call) {
        return Maker.answerTo(requestIn(call)).with(Leaf.PINNED_DOMAIN_CERT, root.certificate());
    }

    final void assertFails(Pledge.Builder pledge, String... words) {
        assertThatThrownBy(() -> onboard(pledge))
                .isInstanceOf(OnboardingException.class)
                .hasMessageContainingAll(words);
    }

    static Artifact requestIn(MockServer.Call call) {
        return Artifact.read(Bytes.of(call.body()));
    }

    static Reply certificates(List<Cert> certificates) {
        return MockServer.ok(
                Bytes.utf8(Pem.wrapped(Cms.certificatesOnly(certificates))).toArray(), "application/pkcs7-mime");
    }

    final Reply certify(VerifyingKey key, Credential issuer) {
        return certificates(List.of(Certificates.named("LDevID").certify(key, issuer)));
    }

    @BeforeEach
    final void reset() {
        server.forget();
        server.present(registrar);
        vouchers(UnaryOperator.identity());
        server.on("cacerts", call -> certificates(ca.chain()));
        Stream.of("simpleenroll", "simplereenroll")
                .forEach(each -> server.on(
                        each, call -> certify(Csr.read(Bytes.of(call.body())).key(), ca)));
        Stream.of("voucher_status", "enrollstatus").forEach(each -> server.on(each, call -> MockServer.text(200, "")));
    }

    @AfterAll
    final void stop() {
        server.close();
    }
}
