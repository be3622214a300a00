package org.vouchsafe.pledge;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyPurpose;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.MockServer;
import org.vouchsafe.voucher.Leaf;

@DisplayName("A pledge that enrolls by CMP")
class CmpPledgeTest extends WithMockRegistrar {
    private static final String LABEL = "initialization";

    private final List<Body> received = new CopyOnWriteArrayList<>();

    @Test
    void needsNoGeneralMessagesAndTakesItsAnchorsFromCaPubs() {
        vouchers(data -> data.with(Leaf.PINNED_DOMAIN_CERT, registrar.certificate()));
        serve(registrar, request -> grant(request.provenKey()));

        Enrolled enrolled = onboard(cmp());

        assertThat(enrolled.domainCas()).containsExactly(root.certificate());
        assertThat(((Body.Confirmation) received.get(1))
                        .isAbout(enrolled.ldevid().certificate()))
                .isTrue();
        assertThat(server.operations())
                .containsExactly(
                        "requestvoucher",
                        "voucher_status",
                        "getcacerts",
                        "getcertreqtemplate",
                        LABEL,
                        LABEL,
                        "enrollstatus");
    }

    @Test
    void makesTheKindOfKeyThatTheTemplateAsksFor() {
        serve(registrar, request -> grant(request.provenKey()));
        server.on(
                "getcertreqtemplate",
                call -> reply(
                        call,
                        registrar,
                        Body.GeneralResponse.ofRequestTemplate(Name.of("x"), Bytes.fromHex("300506032b6570"))));

        assertThat(onboard(cmp()).ldevid().certificate().key().type()).contains(KeyType.ED25519);
    }

    @Test
    @DisplayName("RFC 9733 5.1: it believes a reply only from a registrar under the voucher's pin")
    void signers() {
        serve(
                Certificates.issue(Certificates.named("Registrar").registrar(), Certificates.root("Other")),
                request -> grant(request.provenKey()));
        assertFails(cmp(), "does not chain to a trusted CA");

        serve(
                Certificates.issue(Certificates.named("Device").purposes(KeyPurpose.CLIENT_AUTH), ca),
                request -> grant(request.provenKey()));
        assertFails(cmp(), "is not a registrar");

        serve(
                Certificates.issue(Certificates.named("Backend RA").registrar(), ca),
                request -> grant(request.provenKey()));
        assertThat(onboard(cmp()).ldevid().top()).isEqualTo(root.certificate());
    }

    @Test
    void rejectsACertificateForAnotherKey() {
        serve(registrar, request -> grant(registrar.key().publicKey()));

        assertFails(cmp(), "no certificate for the device's key");

        assertThat(((Body.Confirmation) received.get(1)).status().isGranted()).isFalse();
    }

    @Test
    void pollsWhileItsPatienceLasts() {
        serve(registrar, request -> Body.CertificationResponse.of(Operation.IR, Status.waiting("")));

        assertFails(cmp().patience(Duration.ZERO), "not ready", "the CA is away");

        assertThat(received.get(1)).isEqualTo(new Body.PollRequest(0));
    }

    @Test
    @DisplayName("RFC 9811 3.1: it reads a CMP message that comes with an error status")
    void errorStatus() {
        server.on(
                LABEL,
                call -> new MockServer.Reply(
                        400,
                        Map.of(),
                        reply(call, registrar, new Body.ErrorReport(Status.rejection(Failure.BAD_POP, "try again")))
                                .body()));

        assertFails(cmp(), "badPOP: try again");
    }

    private Pledge.Builder cmp() {
        return pledge().enrollment(Pledge.EnrollmentProtocol.CMP);
    }

    private Body grant(VerifyingKey key) {
        return new Body.CertificationResponse(
                Operation.IR,
                0,
                Status.ACCEPTED,
                Optional.of(Certificates.named("LDevID").certify(key, ca)),
                root.chain());
    }

    private void serve(Credential signer, Function<CertificationRequest, Body> decision) {
        received.clear();
        server.on(LABEL, call -> {
            Body body = Message.parse(Bytes.of(call.body())).body();
            received.add(body);
            if (body instanceof CertificationRequest request) {
                return reply(call, signer, decision.apply(request));
            }
            return reply(
                    call,
                    signer,
                    body instanceof Body.PollRequest
                            ? new Body.PollResponse(0, Duration.ZERO, "the CA is away")
                            : new Body.Acknowledgment());
        });
    }

    private static MockServer.Reply reply(MockServer.Call call, Credential signer, Body body) {
        Header header = Header.answering(Message.parse(Bytes.of(call.body())), Optional.empty());
        return MockServer.ok(
                Message.sign(header, body, signer, List.of()).encoded().toArray(), Message.MEDIA_TYPE);
    }
}
