package org.vouchsafe.e2e.fuzz;

import static org.vouchsafe.e2e.fuzz.Fixtures.CA;
import static org.vouchsafe.e2e.fuzz.Fixtures.DEVICE;
import static org.vouchsafe.e2e.fuzz.Fixtures.NOW;
import static org.vouchsafe.e2e.fuzz.Reader.readsBack;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cmp.Body;
import org.vouchsafe.cmp.CertificateId;
import org.vouchsafe.cmp.CertificationRequest;
import org.vouchsafe.cmp.Failure;
import org.vouchsafe.cmp.Header;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.cmp.Operation;
import org.vouchsafe.cmp.Responders;
import org.vouchsafe.cmp.Status;
import org.vouchsafe.cmp.Template;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Ocsp;
import org.vouchsafe.crypto.OcspQuery;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.internal.Enrollment;

/** CMP messages, EST replies and OCSP requests. */
final class EnrollmentReaders {
    /** A challenge password, P-384, RSA with 3072 bits, Ed25519, and ECDSA with SHA-384. */
    private static final Bytes CSR_ATTRIBUTES = Bytes.fromHex("304106092a864886f70d010907"
            + "301206072a8648ce3d0201310706052b81040022301106092a864886f70d010101310402020c00"
            + "06032b657006082a8648ce3d040303");

    private static final Message SENT = signed(new Body.Acknowledgment());

    private EnrollmentReaders() {}

    static List<Reader> all() {
        return List.of(
                new Reader("CMP message", EnrollmentReaders::message, EnrollmentReaders::messages),
                new Reader(
                        "CMP body",
                        EnrollmentReaders::body,
                        () -> bodies().map(EnrollmentReaders::written).toList()),
                Reader.of("EST csrattrs", EnrollmentReaders::csrAttributes, CSR_ATTRIBUTES),
                Reader.of(
                        "EST certificates",
                        Enrollment::sentCertificates,
                        Bytes.utf8(Pem.wrapped(Cms.certificatesOnly(DEVICE.chain())))),
                Reader.of(
                        "OCSP request",
                        EnrollmentReaders::ocspRequest,
                        Ocsp.request(DEVICE.certificate(), CA.certificate())));
    }

    private static void message(Bytes input) {
        Message message = Message.parse(input);
        message.header().check();
        message.header().original().ifPresent(Message::body);
        readsBack(
                Header.answering(message, Optional.of(NOW)),
                header -> Message.sign(header, new Body.Acknowledgment(), CA, List.of())
                        .encoded(),
                written -> Message.parse(written).header());
        use(message.body());
        if (message.header().hasImplicitConfirm()) {
            message.signer();
        } else {
            Message sent = Message.sign(Header.answering(message, Optional.empty()), SENT.body(), CA, List.of());
            try {
                new Responders(CA.chain(), (signer, carried) -> {}).replyTo(sent, input);
                throw new AssertionError("a message passes for the reply to a later one");
            } catch (VerificationException expected) {
                message.signer();
            }
        }
    }

    /** Anyone with a certificate can sign any body, so the signature is left out. */
    private static void body(Bytes input) {
        Body body = bodyIn(input);
        readsBack(body, EnrollmentReaders::written, EnrollmentReaders::bodyIn);
        use(body);
    }

    private static void use(Body body) {
        if (body instanceof CertificationRequest request && !request.isRaVerified()) {
            request.template().subject().map(Name::toString);
            request.provenKey();
        } else if (body instanceof Body.Confirmation confirmation) {
            confirmation.isAbout(DEVICE.certificate());
        } else if (body instanceof Body.GeneralResponse response) {
            if (response.type().equals(Body.GeneralRequest.REQUEST_TEMPLATE.type())) {
                csrAttributes(response.csrAttributes());
            } else {
                response.caCertificates();
            }
        }
    }

    private static void csrAttributes(Bytes input) {
        Object asked = Hidden.call("pledge.CsrAttributes", "read", input);
        Hidden.callOn(asked, "typeFor", KeyType.P256);
        Hidden.callOn(asked, "algorithmFor", DEVICE.key());
    }

    private static void ocspRequest(Bytes input) {
        OcspQuery query = OcspQuery.read(input);
        query.isFor(CA.certificate());
        query.answer(number -> new OcspQuery.Status.Good(), CA, NOW, NOW.plusSeconds(60));
    }

    private static Body bodyIn(Bytes der) {
        return Message.parse(Tlv.join(Tlv.SEQUENCE, List.of(part(SENT, 0), der)))
                .body();
    }

    private static Bytes written(Body body) {
        return (Bytes) Hidden.call("cmp.BodyWriter", "write", body);
    }

    private static Bytes part(Message message, int index) {
        return Tlv.of(message.encoded()).children(Tlv.SEQUENCE, 2, 4).get(index).encoded();
    }

    private static Message signed(Body body) {
        return Message.sign(Header.opening(CA.certificate().subject(), Optional.of(NOW)), body, DEVICE, List.of());
    }

    private static List<Bytes> messages() {
        Header full =
                SENT.header().withImplicitConfirm().withConfirmWaitTime(NOW).withOriginal(SENT);
        return Stream.concat(
                        bodies().map(EnrollmentReaders::signed),
                        Stream.of(Message.sign(full, SENT.body(), DEVICE, List.of())))
                .map(Message::encoded)
                .toList();
    }

    private static Stream<Body> bodies() {
        Cert own = DEVICE.certificate();
        Status refusal = Status.rejection(Failure.NOT_AUTHORIZED, "no");
        return Stream.of(
                CertificationRequest.signed(Operation.IR, own.subject(), DEVICE.key(), Optional.empty()),
                CertificationRequest.signed(
                        Operation.KUR,
                        own.subject(),
                        SigningKey.generate(KeyType.ED25519),
                        Optional.of(CertificateId.of(own))),
                CertificationRequest.raVerified(
                        Operation.CR,
                        new Template(
                                Optional.of(own.subject()),
                                Optional.of(own.key()),
                                Optional.of(NOW),
                                Optional.of(Der.write(
                                        own.structure().getTBSCertificate().getExtensions())))),
                CertificationRequest.ofPkcs10(Csr.create(own.subject(), DEVICE.key())),
                new Body.CertificationResponse(Operation.IR, 0, Status.ACCEPTED, Optional.of(own), CA.chain()),
                Body.CertificationResponse.of(Operation.KUR, Status.waiting("soon")),
                Body.Confirmation.of(-1, own, refusal),
                new Body.Confirmation(
                        0, own.der().digest("SHA-384"), Optional.of("2.16.840.1.101.3.4.2.2"), Status.ACCEPTED),
                new Body.Acknowledgment(),
                new Body.PollRequest(-1),
                new Body.PollResponse(0, Duration.ofSeconds(5), "later"),
                new Body.RevocationRequest(CertificateId.of(own), 1),
                new Body.RevocationResponse(refusal),
                Body.GeneralRequest.CA_CERTIFICATES,
                Body.GeneralResponse.ofCaCertificates(CA.chain()),
                Body.GeneralResponse.ofRequestTemplate(own.subject(), CSR_ATTRIBUTES),
                new Body.ErrorReport(refusal));
    }
}
