package org.vouchsafe.cmp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.vouchsafe.cmp.Samples.DEVICE;
import static org.vouchsafe.cmp.Samples.KEY;
import static org.vouchsafe.cmp.Samples.NOW;
import static org.vouchsafe.cmp.Samples.ROOT;
import static org.vouchsafe.cmp.Samples.SERVER;
import static org.vouchsafe.cmp.Samples.bodies;
import static org.vouchsafe.cmp.Samples.fromDevice;
import static org.vouchsafe.cmp.Samples.issued;
import static org.vouchsafe.cmp.Samples.opening;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.cmp.PKIFailureInfo;
import org.bouncycastle.asn1.cmp.PKIStatusInfo;
import org.bouncycastle.asn1.crmf.CertRequest;
import org.bouncycastle.asn1.crmf.CertTemplate;
import org.bouncycastle.cert.cmp.GeneralPKIMessage;
import org.bouncycastle.cert.cmp.ProtectedPKIMessage;
import org.bouncycastle.operator.jcajce.JcaContentVerifierProviderBuilder;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("A CMP message")
class MessageTest {
    @Test
    void isReadBackAsItWasWrittenAndBouncyCastleAgrees() throws Exception {
        for (Body body : bodies()) {
            Header header =
                    opening().withImplicitConfirm().withConfirmWaitTime(NOW).withOriginal(fromDevice(body));
            Bytes der = Message.sign(header, body, DEVICE, List.of()).encoded();

            Message read = Message.parse(der);

            assertThat(read.header()).isEqualTo(header);
            assertThat(read.body()).isEqualTo(body);
            assertThat(read.header().original().orElseThrow().body()).isEqualTo(body);
            assertThat(read.signer()).isEqualTo(DEVICE.certificate());
            ProtectedPKIMessage theirs = new ProtectedPKIMessage(new GeneralPKIMessage(der.toArray()));
            assertThat(theirs.verify(new JcaContentVerifierProviderBuilder()
                            .build(DEVICE.certificate().toJca())))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    void isSignedWithAnyKindOfKey(KeyType type) {
        Credential signer = issued("Signer", type);
        CertificationRequest request =
                CertificationRequest.signed(Operation.IR, Name.of("x"), signer.key(), Optional.empty());

        Message message = Message.sign(opening(), request, signer, List.of());

        assertThat(message.signer()).isEqualTo(signer.certificate());
        assertThat(((CertificationRequest) message.body()).provenKey())
                .isEqualTo(signer.key().publicKey());
    }

    @Test
    void refusesToCertifyAnMlDsaKey() {
        CertificationRequest request = CertificationRequest.signed(
                Operation.IR, Name.of("x"), SigningKey.generate(KeyType.ML_DSA_44), Optional.empty());
        assertThatThrownBy(request::provenKey).hasMessageContaining("needs a classical key");
    }

    @Test
    void asksForTheKeysThatCsrAttributesDo() {
        // None, Ed25519, P-384, and RSA of 3072 bits.
        for (String hex : List.of(
                "3000",
                "300506032b6570",
                "3014301206072a8648ce3d0201310706052b81040022",
                "3013301106092a864886f70d010101310402020c00")) {
            assertThat(Body.GeneralResponse.ofRequestTemplate(Name.of("x"), Bytes.fromHex(hex))
                            .csrAttributes()
                            .hex())
                    .isEqualTo(hex);
        }
    }

    @Test
    void hasTheFailureBitsOfTheStandard() throws ReflectiveOperationException {
        for (Failure failure : Failure.values()) {
            PKIStatusInfo written = Status.rejection(failure, "").structure();

            assertThat(written.getFailInfo().intValue())
                    .isEqualTo(PKIFailureInfo.class.getField(failure.toString()).getInt(null));
            assertThat(Status.of(written).failures()).containsExactly(failure);
        }
    }

    @Test
    void thatIsDamagedIsRefusedOrSaysTheSame() {
        Random random = new Random(9483);
        int refused = 0;
        for (Body body : bodies()) {
            Message original = fromDevice(body);
            for (int round = 0; round < 150; round++) {
                Bytes damaged = damage(original.encoded(), random);
                Throwable thrown = catchThrowable(() -> {
                    Message message = Message.parse(damaged);
                    message.verify(DEVICE.certificate());
                    assertThat(message.header()).isEqualTo(original.header());
                    assertThat(message.body()).isEqualTo(body);
                });
                if (thrown != null) {
                    assertThat(thrown).as(damaged.hex()).isInstanceOfAny(MalformedException.class, CmpException.class);
                    refused++;
                }
            }
        }
        assertThat(refused).isGreaterThan(bodies().size() * 75);
    }

    @Test
    void whoseSenderSignsADamagedBodyFailsOnlyInTheProperWays() {
        Random random = new Random(9810);
        Bytes header = Der.write(opening().structure(DEVICE));
        for (Body body : bodies()) {
            for (int round = 0; round < 400; round++) {
                Bytes damaged = BodyWriter.sequence(header, damage(BodyWriter.write(body), random));
                Throwable thrown =
                        catchThrowable(() -> use(Message.parse(damaged).body()));
                if (thrown != null) {
                    assertThat(thrown).as(damaged.hex()).isInstanceOfAny(MalformedException.class, CmpException.class);
                }
            }
        }
    }

    @Test
    void isBoundedInSizeDepthAndCertificates() {
        Bytes header = Der.write(opening().structure(DEVICE));
        Bytes deep = Der.write(DERNull.INSTANCE);
        for (int depth = 0; depth < 10_000; depth++) {
            deep = BodyWriter.sequence(deep);
        }
        Bytes deepBody = BodyWriter.sequence(header, BodyWriter.tagged(4, deep));
        Bytes deepHeader = BodyWriter.sequence(deep, header);
        Bytes crowded = BodyWriter.sequence(
                header,
                BodyWriter.write(new Body.Acknowledgment()),
                BodyWriter.tagged(1, Structures.sequenceOf(Collections.nCopies(33, ROOT.certificate()))));

        assertThatThrownBy(() -> Message.parse(Bytes.of(new byte[Message.MAX_BYTES + 1])))
                .hasMessageContaining("128 KiB");
        assertThatThrownBy(() -> Message.parse(deepBody).body()).isInstanceOf(CmpException.class);
        assertThatThrownBy(() -> Message.parse(deepHeader)).isInstanceOf(MalformedException.class);
        assertThatThrownBy(() -> Message.parse(crowded)).hasMessageContaining("more than 32 certificates");
    }

    @Test
    void hasToNameItsSignerAndBeSigned() {
        Credential sameKey = new CertBuilder(Name.of("Other"), NOW).issuedBy(ROOT, DEVICE.key());
        Credential otherKeyId = new CertBuilder(Name.of("Device"), NOW)
                .extension("2.5.29.14", false, Bytes.fromHex("040101"))
                .issuedBy(ROOT, DEVICE.key());
        Message message = fromDevice(new Body.Acknowledgment());
        Message bare = Message.parse(BodyWriter.sequence(
                Der.write(opening().structure(DEVICE)), BodyWriter.write(new Body.Acknowledgment())));
        Message forged =
                Message.sign(opening(), new Body.Acknowledgment(), new Credential(KEY, DEVICE.chain()), List.of());

        fails(Failure.BAD_MESSAGE_CHECK, () -> message.verify(sameKey.certificate()));
        fails(Failure.BAD_MESSAGE_CHECK, () -> message.verify(otherKeyId.certificate()));
        fails(Failure.BAD_MESSAGE_CHECK, bare::signer);
        fails(Failure.BAD_MESSAGE_CHECK, forged::signer);
    }

    @Test
    void holdsOneRequestThatItsOwnKeyHasSigned() {
        CertificationRequest good = CertificationRequest.signed(Operation.IR, Name.of("x"), KEY, Optional.empty());
        List<Tlv> parts = Structures.only(Tlv.of(good.content()), "request").children(Tlv.SEQUENCE, 2, 2);
        Bytes proof = parts.get(1).encoded();
        CertTemplate others =
                Template.of(Name.of("x"), DEVICE.key().publicKey()).structure();
        Bytes one = BodyWriter.sequence(parts.get(0).encoded(), proof);

        assertThat(ir(one).provenKey()).isEqualTo(KEY.publicKey());
        fails(Failure.BAD_REQUEST, () -> ir(one.concat(one)));
        fails(Failure.BAD_REQUEST, () -> ir(BodyWriter.sequence(Der.write(new CertRequest(1, others, null)), proof)));
        fails(Failure.BAD_POP, ir(BodyWriter.sequence(Der.write(new CertRequest(0, others, null)), proof))::provenKey);
        fails(Failure.BAD_POP, ir(BodyWriter.sequence(parts.get(0).encoded()))::provenKey);
        fails(Failure.NOT_AUTHORIZED, CertificationRequest.raVerified(Operation.IR, good.template())::provenKey);
        Template keyless =
                new Template(Optional.of(Name.of("x")), Optional.empty(), Optional.empty(), Optional.empty());
        fails(Failure.BAD_CERT_TEMPLATE, CertificationRequest.raVerified(Operation.IR, keyless)::provenKey);
    }

    @Test
    void isAReplyOnlyFromATrustedResponderAndToThisVeryRequest() {
        Message sent = fromDevice(Body.GeneralRequest.CA_CERTIFICATES);
        Header right = Header.answering(sent, Optional.empty());
        Responders responders = new Responders(
                List.of(),
                (signer, carried) -> PathBuilder.at(NOW, ROOT.chain()).toAnchor(signer, carried));
        BiFunction<Header, Credential, Message> reply = (header, signer) -> responders.replyTo(
                sent,
                Message.sign(header, new Body.Acknowledgment(), signer, List.of())
                        .encoded());
        Header stale = new Header(
                2,
                Header.NOBODY,
                Optional.empty(),
                right.transactionId(),
                right.senderNonce(),
                Bytes.random(16),
                Map.of());
        Header astray = new Header(
                2,
                Header.NOBODY,
                Optional.empty(),
                Bytes.random(16),
                right.senderNonce(),
                right.recipientNonce(),
                Map.of());
        Credential stranger = new CertBuilder(Name.of("Server"), NOW).selfSigned(KeyType.P256);

        assertThat(reply.apply(right, SERVER).body()).isEqualTo(new Body.Acknowledgment());
        assertThatThrownBy(() -> reply.apply(stale, SERVER)).hasMessageContaining("nonce");
        assertThatThrownBy(() -> reply.apply(astray, SERVER)).hasMessageContaining("another transaction");
        assertThatThrownBy(() -> reply.apply(right, stranger)).hasMessageContaining("does not chain to a trusted CA");
        assertThatThrownBy(() -> reply.apply(right, new Credential(KEY, SERVER.chain())))
                .hasMessageContaining("not signed");
    }

    private static CertificationRequest ir(Bytes requests) {
        return CertificationRequest.read(Operation.IR, Tlv.of(BodyWriter.sequence(requests)));
    }

    private static void fails(Failure failure, Runnable step) {
        assertThatThrownBy(step::run)
                .isInstanceOfSatisfying(
                        CmpException.class, e -> assertThat(e.failure()).isEqualTo(failure));
    }

    private static void use(Body body) {
        if (body instanceof CertificationRequest request) {
            assertThat(request.provenKey()).isEqualTo(KEY.publicKey());
        } else if (body instanceof Body.GeneralResponse response) {
            if (response.type().equals(Body.GeneralRequest.REQUEST_TEMPLATE.type())) {
                assertThat(response.csrAttributes().at(0)).isEqualTo(Tlv.SEQUENCE);
            } else {
                assertThat(response.caCertificates()).hasSizeLessThan(2);
            }
        }
    }

    private static Bytes damage(Bytes original, Random random) {
        byte[] octets = original.toArray();
        int at = random.nextInt(octets.length);
        octets[at] = (byte) (random.nextBoolean() ? random.nextInt(256) : octets[at] ^ (1 << random.nextInt(8)));
        return Bytes.of(octets).slice(0, random.nextInt(10) == 0 ? at : octets.length);
    }
}
