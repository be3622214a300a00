package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;

/** What holds for all three envelopes. */
@Tag("provider")
class EnvelopesTest {
    private static final Bytes PAYLOAD = Bytes.utf8("{\"hello\":\"world\"}");

    enum Kind {
        CMS,
        JWS,
        COSE;

        Envelope signedBy(Credential signer) {
            return switch (this) {
                case CMS -> Cms.open(Cms.sign(PAYLOAD, "1.2.3", signer, true));
                case JWS -> Jws.open(Jws.sign(PAYLOAD, "example", signer));
                case COSE -> Cose.open(Cose.sign(PAYLOAD, signer, new Cose.Headers(signer.chain(), List.of(), true)));
            };
        }
    }

    static Stream<Arguments> everyKindAndKey() {
        return Stream.of(Kind.values())
                .flatMap(kind -> Stream.of(KeyType.values()).map(type -> Arguments.of(kind, type)));
    }

    @ParameterizedTest
    @MethodSource("everyKindAndKey")
    @DisplayName("An envelope gives back its payload, its signer and the signer's chain")
    void roundTrip(Kind kind, KeyType type) {
        Credential signer = Pki.signer(type);
        Envelope envelope = kind.signedBy(signer);
        assertThat(envelope.payload()).isEqualTo(PAYLOAD);
        assertThat(envelope.seal().algorithm()).isEqualTo(type.algorithm());
        assertThat(envelope.seal().carried()).hasSameElementsAs(signer.chain());
        assertThat(envelope.seal().verify(List.of())).isEqualTo(signer.certificate());
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("A signature by another key than the certificate's is refused")
    void otherKey(Kind kind) {
        Seal seal = kind.signedBy(new Credential(SigningKey.generate(KeyType.P256), LEAF.chain()))
                .seal();
        assertUnverified("does not verify with the key of \"CN=Leaf\"", () -> seal.verify(List.of()));
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("A signer's certificate with a weak RSA key is refused as such")
    void weakKey(Kind kind) throws Exception {
        Cert weak = Pki.named("Weak").certify(Pki.publicKey(Pki.rsa(1024)), Pki.ROOT);
        Seal seal = kind.signedBy(new Credential(Pki.signer(KeyType.RSA).key(), List.of(weak)))
                .seal();
        assertUnverified("RSA of 2048", () -> seal.verify(List.of()));
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("An envelope carries 32 certificates, and no more")
    void certificateLimit(Kind kind) {
        List<Cert> chain = Stream.concat(
                        Stream.of(LEAF.certificate()),
                        Collections.nCopies(32, Pki.signer(KeyType.RSA).certificate()).stream())
                .toList();
        assertThat(kind.signedBy(new Credential(LEAF.key(), chain.subList(0, 32)))
                        .seal()
                        .verify(List.of()))
                .isEqualTo(LEAF.certificate());
        assertMalformed("more than 32 certificates", () -> kind.signedBy(new Credential(LEAF.key(), chain)));
    }
}
