package org.vouchsafe.registrar.cmp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.registrar.CmpDevice.assertFails;
import static org.vouchsafe.registrar.CmpDevice.certificateIn;
import static org.vouchsafe.registrar.CmpDevice.opening;
import static org.vouchsafe.registrar.CmpDevice.statusOf;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.asn1.cmp.CertReqTemplateContent;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificateId;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.registrar.Client;
import org.vouchsafe.registrar.CmpDevice;
import org.vouchsafe.registrar.Device;
import org.vouchsafe.registrar.Maker;
import org.vouchsafe.registrar.WithRegistrar;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.MockServer;

@DisplayName("CMP at the registrar")
class CmpEnrollmentTest extends WithRegistrar {
    @Override
    protected String globexSettings() {
        return "ldevid: {keys: [p384]}";
    }

    @ParameterizedTest
    @EnumSource(names = {"IR", "CR", "P10CR"})
    @DisplayName("RFC 9733 5.1: a pledge that has accepted a voucher gets its LDevID and the anchors, and confirms")
    void enrolls(Operation operation) {
        Device device = device().imprint();
        CmpDevice cmp = cmp(device);

        Message reply = cmp.ask(operation);

        Body.CertificationResponse response = (Body.CertificationResponse) reply.body();
        assertThat(response.id()).isEqualTo(operation == Operation.P10CR ? -1 : 0);
        assertThat(response.caPubs()).containsExactly(site.anchor());
        assertThat(reply.header().hasImplicitConfirm()).isFalse();
        assertThat(certificateIn(reply).subject().serialNumber()).contains(device.serial());
        assertThat(cmp.confirm(reply).body()).isEqualTo(new Body.Acknowledgment());
        assertThat(site.state(device)).isEqualTo("enrolled");
        assertFails(cmp.confirm(reply), Failure.BAD_REQUEST);
        assertThat(site.crl().lists(certificateIn(reply))).isFalse();
    }

    @Test
    @DisplayName("RFC 9733 7: admission judges as it does for EST")
    void admission() {
        Device silent = device();
        Device denied = device().imprint();
        site.rule("deny", denied);
        Device impostor = device().imprint();
        CertificationRequest others =
                CertificationRequest.signed(Operation.IR, silent.subject(), newKey(), Optional.empty());

        assertFails(cmp(silent).ask(Operation.IR), Failure.NOT_AUTHORIZED);
        assertThat(silent.ask().status()).isEqualTo(200);
        assertFails(cmp(silent).ask(Operation.P10CR), Failure.NOT_AUTHORIZED);
        assertFails(cmp(denied).ask(Operation.IR), Failure.NOT_AUTHORIZED);
        assertFails(cmp(impostor).send(opening(), others), Failure.NOT_AUTHORIZED);
        assertFails(cmp(impostor).ask(Operation.KUR), Failure.NOT_AUTHORIZED);
        assertFails(cmp(device(globex.mint()).imprint()).ask(Operation.IR), Failure.BAD_CERT_TEMPLATE);
    }

    @Test
    void theSignerHasToBeTrustedAndTheTlsClient() {
        Device device = device().imprint();
        Message signed =
                Message.sign(opening(), cmp(device).request(Operation.IR, newKey()), device.idevid(), List.of());
        Message forged = Message.sign(
                opening(),
                signed.body(),
                new Credential(newKey(), device.idevid().chain()),
                List.of());
        Credential stranger = new Maker("Stranger").mint(device.serial(), acme.server.url());

        assertFails(cmp(device().imprint()).send(signed), Failure.NOT_AUTHORIZED);
        assertFails(
                Message.parse(Client.anonymous(site)
                        .post("cmp", Message.MEDIA_TYPE, signed.encoded())
                        .body()),
                Failure.NOT_AUTHORIZED);
        assertFails(cmp(device).send(forged), Failure.BAD_MESSAGE_CHECK);
        assertFails(new CmpDevice(site, stranger).ask(Operation.IR), Failure.SIGNER_NOT_TRUSTED);
        assertFails(
                new CmpDevice(site, stranger).send(opening(), Body.GeneralRequest.CA_CERTIFICATES),
                Failure.SIGNER_NOT_TRUSTED);
        assertFails(new CmpDevice(site, site.agent("ann", "1d")).ask(Operation.KUR), Failure.SIGNER_NOT_TRUSTED);
        assertThat(site.state(device)).isEqualTo("admitted");
    }

    @Test
    void theHeaderAndTheProofAreChecked() {
        Device device = device().imprint();
        CmpDevice cmp = cmp(device);
        CertificationRequest request = cmp.request(Operation.IR, newKey());
        Bytes id = Bytes.random(16);

        assertFails(cmp.send(header(1, id, id, Bytes.EMPTY), request), Failure.UNSUPPORTED_VERSION);
        assertFails(cmp.send(header(2, Bytes.EMPTY, id, Bytes.EMPTY), request), Failure.BAD_DATA_FORMAT);
        assertFails(cmp.send(header(2, id, Bytes.random(15), Bytes.EMPTY), request), Failure.BAD_SENDER_NONCE);
        assertFails(cmp.send(header(2, id, id, id), request), Failure.BAD_RECIPIENT_NONCE);
        assertFails(
                cmp.send(opening(), CertificationRequest.raVerified(Operation.IR, request.template())),
                Failure.NOT_AUTHORIZED);
        assertFails(cmp.send(opening(), new Body.Acknowledgment()), Failure.BAD_REQUEST);
        assertThat(site.state(device)).isEqualTo("admitted");
        assertThat(cmp.send(header(3, id, id, Bytes.EMPTY), request).header().version())
                .isEqualTo(3);
    }

    @Test
    void aTransactionIsUsedOnceAndOnlyByItsSignerWithTheLastNonce() {
        Device device = device().imprint();
        CmpDevice cmp = cmp(device);
        Message first = Message.sign(opening(), cmp.request(Operation.IR, newKey()), device.idevid(), List.of());
        Message reply = cmp.send(first);
        Body confirmation = Body.Confirmation.of(0, certificateIn(reply), Status.ACCEPTED);

        assertFails(cmp.send(first), Failure.TRANSACTION_ID_IN_USE);
        assertFails(cmp(device().imprint()).confirm(reply), Failure.BAD_REQUEST);
        assertFails(cmp.next(first, confirmation), Failure.BAD_RECIPIENT_NONCE);
        assertFails(cmp.next(reply, new Body.PollRequest(0)), Failure.BAD_REQUEST);
        assertThat(cmp.confirm(reply).body()).isEqualTo(new Body.Acknowledgment());
        assertFails(cmp.send(first), Failure.TRANSACTION_ID_IN_USE);
        assertThat(site.crl().lists(certificateIn(reply))).isFalse();
    }

    @Test
    void aCertificateThatIsRejectedOrWronglyConfirmedIsRevoked() {
        Device device = device().imprint();
        CmpDevice cmp = cmp(device);
        Status no = Status.rejection(Failure.INCORRECT_DATA, "not mine");
        List<Function<Cert, Body>> endings = List.of(
                issued -> Body.Confirmation.of(0, issued, no),
                issued -> new Body.ErrorReport(no),
                issued -> Body.Confirmation.of(0, site.anchor(), Status.ACCEPTED),
                issued -> Body.Confirmation.of(7, issued, Status.ACCEPTED),
                issued -> new Body.Confirmation(
                        0, issued.der().sha256(), Optional.of("2.16.840.1.101.3.4.2.1"), Status.ACCEPTED));
        List<String> answers = new ArrayList<>();

        for (Function<Cert, Body> ending : endings) {
            Message reply = cmp.ask(Operation.IR);
            Message last = cmp.next(reply, ending.apply(certificateIn(reply)));
            answers.add(
                    last.body() instanceof Body.Acknowledgment
                            ? "pkiconf"
                            : statusOf(last).failures().toString());
            assertThat(site.crl().lists(certificateIn(reply))).isTrue();
            assertThat(site.state(device)).isEqualTo("enrollment-failed");
        }

        assertThat(answers)
                .containsExactly("pkiconf", "pkiconf", "[badCertId]", "[badRequest]", "[unsupportedVersion]");
    }

    @Test
    void oneThatIsNotConfirmedInTimeIsRevokedAndTheRenewedOneStays() {
        Device device = device().imprint();
        Credential ldevid = cmp(device).obtain(Operation.IR);
        CmpDevice cmp = new CmpDevice(site, ldevid);
        Message overtaken = cmp.ask(Operation.KUR);
        assertFails(cmp(device).ask(Operation.KUR), Failure.NOT_AUTHORIZED);
        assertThat(site.crl().lists(certificateIn(overtaken))).isTrue();
        Message reply = cmp.ask(Operation.KUR);

        site.clock.advance(Transactions.MESSAGE_TIMEOUT.plusSeconds(1));

        assertFails(cmp.confirm(reply), Failure.BAD_REQUEST);
        Eventually.holds("it is revoked", () -> site.crl().lists(certificateIn(reply)));
        assertThat(site.crl().lists(ldevid.certificate())).isFalse();
        assertThat(site.api()
                        .at("certificates", ldevid.certificate().number().toString(16))
                        .get()
                        .get("status"))
                .contains(Item.of("valid"));
    }

    @Test
    void aDenialBeforeTheConfirmationHolds() {
        Device device = device().imprint();
        Message reply = cmp(device).ask(Operation.IR);

        site.rule("deny", device);

        assertFails(cmp(device).confirm(reply), Failure.CERT_REVOKED);
    }

    @Test
    @DisplayName("RFC 9733 5.1: where EST answers 202 the pledge polls, and a restart loses nothing")
    void polling() {
        acme.server.on("requestauditlog", call -> MockServer.text(500, "down"));
        Device device = device().imprint();
        Message waiting = cmp(device).ask(Operation.P10CR);
        assertThat(statusOf(waiting).isWaiting()).isTrue();
        Message still = cmp(device).next(waiting, new Body.PollRequest(-1));
        assertThat(((Body.PollResponse) still.body()).checkAfter()).hasSeconds(5);
        assertFails(cmp(device).next(waiting, new Body.PollRequest(-1)), Failure.BAD_RECIPIENT_NONCE);
        assertFails(
                cmp(device).next(still, Body.Confirmation.of(-1, site.anchor(), Status.ACCEPTED)), Failure.BAD_REQUEST);

        acme.reset();
        site.restart(settings() + manufacturers());
        Message granted = cmp(device).next(still, new Body.PollRequest(-1));

        assertThat(cmp(device).confirm(granted).body()).isEqualTo(new Body.Acknowledgment());
    }

    @Test
    void anLdevidRenewsAndRevokesItselfAlone() {
        Credential first = cmp(device().imprint()).obtain(Operation.IR);
        Credential others = device().imprint().ldevid();
        CmpDevice old = new CmpDevice(site, first);
        Name subject = first.certificate().subject();
        Optional<CertificateId> otherId = Optional.of(CertificateId.of(others.certificate()));

        assertFails(
                old.send(opening(), CertificationRequest.signed(Operation.KUR, subject, newKey(), otherId)),
                Failure.BAD_CERT_ID);
        assertFails(
                old.send(
                        opening(),
                        CertificationRequest.signed(Operation.KUR, Name.of("x"), newKey(), Optional.empty())),
                Failure.NOT_AUTHORIZED);
        assertThat(old.obtain(Operation.KUR).certificate().subject()).isEqualTo(subject);

        assertFails(old.send(opening(), new Body.RevocationRequest(otherId.get(), 1)), Failure.BAD_CERT_ID);
        assertFails(
                old.send(opening(), new Body.RevocationRequest(CertificateId.of(first.certificate()), 6)),
                Failure.BAD_REQUEST);
        Body revocation = new Body.RevocationRequest(CertificateId.of(first.certificate()), 1);
        assertFails(cmp(device()).send(opening(), revocation), Failure.NOT_AUTHORIZED);
        assertThat(statusOf(old.send(opening(), revocation))).isEqualTo(Status.ACCEPTED);
        assertFails(old.send(opening(), revocation), Failure.CERT_REVOKED);
        assertFails(old.ask(Operation.KUR), Failure.CERT_REVOKED);
        assertThat(site.crl().lists(first.certificate())).isTrue();
        assertThat(site.crl().lists(others.certificate())).isFalse();
    }

    @Test
    void itTellsOfItsCasAndOfTheKeyThatItWants() {
        CmpDevice cmp = cmp(device(globex.mint()));

        Body cas = cmp.send(opening(), Body.GeneralRequest.CA_CERTIFICATES).body();
        Body template =
                cmp.send(opening(), Body.GeneralRequest.REQUEST_TEMPLATE).body();

        assertThat(((Body.GeneralResponse) cas).caCertificates()).containsExactly(site.anchor());
        CertReqTemplateContent content = CertReqTemplateContent.getInstance(
                ((Body.GeneralResponse) template).value().orElseThrow().toArray());
        assertThat(content.getKeySpec().toString()).contains("1.3.6.1.5.5.7.5.1.11");
        assertThat(Der.write(content.getKeySpec()).hex()).endsWith("06052b81040022");
        assertFails(cmp.send(opening(), new Body.GeneralRequest("1.2.3")), Failure.BAD_REQUEST);
    }

    @Test
    @DisplayName("RFC 9811 3: one message of the right type, at the well-known paths")
    void transfer() {
        Device device = device();
        Bytes genm = Message.sign(opening(), Body.GeneralRequest.CA_CERTIFICATES, device.idevid(), List.of())
                .encoded();

        for (String path : List.of("cmp", "cmp/", "cmp/getcacerts", "cmp/p/plant", "cmp/p/plant/getcacerts")) {
            assertThat(Message.parse(device.client()
                                    .post(path, Message.MEDIA_TYPE, genm)
                                    .body())
                            .body())
                    .isInstanceOf(Body.GeneralResponse.class);
        }
        for (String path : List.of("cmp/p10", "cmp/pkcs10x", "cmp/p/plant/other")) {
            assertThat(device.client().post(path, Message.MEDIA_TYPE, genm).status())
                    .as(path)
                    .isEqualTo(404);
        }
        assertReply(device.client().post("cmp", "text/plain", genm), 415, Message.MEDIA_TYPE);
        assertReply(
                device.client().post("cmp", Message.MEDIA_TYPE, Bytes.utf8(genm.base64())), 400, "not a CMP message");
    }

    private CmpDevice cmp(Device device) {
        return new CmpDevice(site, device.idevid());
    }

    private static SigningKey newKey() {
        return SigningKey.generate(KeyType.P256);
    }

    private static Header header(int version, Bytes transaction, Bytes nonce, Bytes recipientNonce) {
        return new Header(
                version, Header.NOBODY, Optional.of(Instant.EPOCH), transaction, nonce, recipientNonce, Map.of());
    }
}
