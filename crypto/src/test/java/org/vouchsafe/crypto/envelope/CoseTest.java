package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.security.Signature;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;

class CoseTest {
    private static final Bytes PAYLOAD = Bytes.fromHex("a0");
    private static final String ES256 = "a10126";
    private static final Item.Members NONE = Item.Members.NONE;

    @Test
    @DisplayName(
            "RFC 9052 section 4.2: a message has tag 18, a protected alg, its payload, and a signature that the JVM verifies")
    void written() throws Exception {
        Bytes signed = Cose.sign(PAYLOAD, LEAF, Cose.Headers.NONE);
        assertThat(signed.slice(0, 11).hex()).isEqualTo("d28443a10126a041a05840");
        Signature jvm = Signature.getInstance("SHA256withECDSAinP1363Format");
        jvm.initVerify(LEAF.certificate().toJca());
        jvm.update(Bytes.fromHex("846a5369676e61747572653143a101264041a0").toArray());
        assertThat(jvm.verify(signed.slice(11, signed.length()).toArray())).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {ES256, "bf18013806ff", "a2012618630a", "a20126028101"})
    @DisplayName("RFC 9052 section 4.4: the header is verified as it was received, and the tag is optional")
    void asReceived(String header) {
        assertThat(open(header, NONE).seal().verify(LEAF.chain())).isEqualTo(LEAF.certificate());
    }

    @Test
    @DisplayName("RFC 9052 section 4.4: another payload or protected header is refused")
    void tampered() {
        String good = Cose.sign(PAYLOAD, LEAF, Cose.Headers.NONE).hex();
        for (String bad : List.of(good.replaceFirst("41a0", "4180"), good.replaceFirst("43a10126", "44a1013806"))) {
            assertUnverified(
                    "does not verify",
                    () -> Cose.open(Bytes.fromHex(bad)).seal().verify(LEAF.chain()));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "a10105,alg 5 is not",
        "a10100,alg 0 is not",
        "a101646e6f6e65,alg has to be",
        "a201260126,twice",
        "a3012602811863186300,\"99\" is not supported",
        "a201260280,crit is empty",
        "a2012602811822,\"34\" is not in the protected header",
        "a201261822822d40,x5t",
        "a20126182001,x5bag"
    })
    @DisplayName("RFC 9052 section 3.1: a MAC, an unknown alg and a crit that cannot be honoured are refused")
    void headers(String header, String cause) {
        assertMalformed(cause, () -> open(header, NONE));
    }

    @Test
    @DisplayName("RFC 9052 section 3.1: alg and crit count only in the protected header")
    void unprotected() {
        assertMalformed("no alg", () -> open("", NONE.with(Item.of(1), Item.of(-7))));
        assertMalformed("crit", () -> open(ES256, NONE.with(Item.of(2), Item.array(Item.of(1)))));
    }

    @Test
    @DisplayName("RFC 9053 section 2.1: ES384 does not go with a P-256 key, though the arithmetic holds")
    void unfitAlgorithm() throws Exception {
        String header = "a1013822";
        Bytes raw = Pki.sign("SHA384withECDSAinP1363Format", LEAF.key().toJca(), input(header));
        Bytes zeros = Bytes.of(new byte[16]);
        Seal seal = open(
                        header,
                        NONE,
                        zeros.concat(raw.slice(0, 32)).concat(zeros).concat(raw.slice(32, 64)))
                .seal();
        assertUnverified("no available certificate matches", () -> seal.verify(LEAF.chain()));
    }

    @Test
    @DisplayName("RFC 9053 section 2.1: an ECDSA signature is r then s, not DER")
    void derSignature() {
        assertMalformed("ASN.1 DER", () -> open(ES256, NONE, LEAF.key().sign(input(ES256))));
    }

    @ParameterizedTest
    @CsvSource({"d18440a04040,not a COSE_Sign1", "d28340a040,not a COSE_Sign1", "d28443a10126a0f640,payload"})
    @DisplayName("RFC 9052 section 2: another kind of message, or a detached payload, is refused")
    void shape(String hex, String cause) {
        assertMalformed(cause, () -> Cose.open(Bytes.fromHex(hex)));
    }

    @ParameterizedTest
    @ValueSource(ints = {32, 33})
    @DisplayName("RFC 9360 section 2: x5bag and x5chain hold one byte string, or an array")
    void bags(int label) {
        Item leaf = Item.of(LEAF.certificate().der());
        for (Item bag : List.of(leaf, Item.array(Item.of(LEAF.top().der()), leaf))) {
            assertThat(open(ES256, NONE.with(Item.of(label), bag)).seal().verify(List.of()))
                    .isEqualTo(LEAF.certificate());
        }
    }

    @Test
    @DisplayName("RFC 9360 section 2: a signed x5t rules out another certificate for the same key")
    void swappedCertificate() {
        Cert twin = Pki.named("Twin").certify(LEAF.key().publicKey(), Pki.ROOT);
        Seal seal = Cose.open(Cose.sign(PAYLOAD, LEAF, new Cose.Headers(List.of(twin), List.of(), true)))
                .seal();
        assertUnverified("no available certificate matches", () -> seal.verify(List.of()));
    }

    @Test
    @DisplayName("Of several certificates for the signer's key, the preferred one is given")
    void preference() {
        Cert twin = Pki.named("Twin").certify(LEAF.key().publicKey(), Pki.ROOT);
        assertThat(open(ES256, NONE).seal().verify(List.of(LEAF.certificate(), twin), twin::equals))
                .isEqualTo(twin);
    }

    @Test
    @DisplayName("cBRSKI section 6.8: dropping the unprotected certificates keeps the signature and the protected ones")
    void stripped() {
        Bytes signed = Cose.sign(PAYLOAD, LEAF, new Cose.Headers(LEAF.chain(), List.of(LEAF.certificate()), false));
        Seal seal = Cose.open(Cose.withoutUnprotectedCertificates(signed)).seal();
        assertThat(seal.carried()).containsExactly(seal.verify(List.of()));
    }

    private static Bytes input(String header) {
        return Cbor.write(Item.array(
                Item.of("Signature1"), Item.of(Bytes.fromHex(header)), Item.of(Bytes.EMPTY), Item.of(PAYLOAD)));
    }

    private static Envelope open(String header, Item unprotected) {
        return open(header, unprotected, RawSignatures.sign(LEAF.key(), input(header)));
    }

    private static Envelope open(String header, Item unprotected, Bytes signature) {
        return Cose.open(Cbor.write(
                Item.array(Item.of(Bytes.fromHex(header)), unprotected, Item.of(PAYLOAD), Item.of(signature))));
    }
}
