package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObjectJSON;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import java.security.PrivateKey;
import java.security.interfaces.ECPrivateKey;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

@Tag("provider")
class JwsTest {
    private static final Bytes PAYLOAD = Bytes.utf8("{}");
    private static final String ES256 = "{'alg':'ES256'}";

    @ParameterizedTest
    @EnumSource(
            names = {"ED25519", "ML_DSA.*"},
            mode = EnumSource.Mode.MATCH_NONE)
    @DisplayName("RFC 7515 section 7.2.1: Nimbus verifies what we sign")
    void ours(KeyType type) throws Exception {
        Credential signer = Pki.signer(type);
        JWSObjectJSON.Signature signature = JWSObjectJSON.parse(
                        Jws.sign(PAYLOAD, "example", signer).text())
                .getSignatures()
                .get(0);
        JWSHeader header = signature.getHeader();
        assertThat(signature.verify(new DefaultJWSVerifierFactory()
                        .createJWSVerifier(header, signer.certificate().toJca().getPublicKey())))
                .isTrue();
        assertThat(header.getType()).hasToString("example");
        assertThat(header.getX509CertChain())
                .map(Object::toString)
                .isEqualTo(
                        signer.chain().stream().map(each -> each.der().base64()).toList());
    }

    @ParameterizedTest
    @EnumSource(
            names = {"EDDSA", "ML_DSA.*"},
            mode = EnumSource.Mode.MATCH_NONE)
    @DisplayName("RFC 7518 section 3.1: we verify what Nimbus signs")
    void theirs(SignatureAlgorithm algorithm) throws Exception {
        Credential signer = Pki.signer(algorithm.keyType());
        PrivateKey key = signer.key().toJca();
        JWSObjectJSON jws = new JWSObjectJSON(new Payload(PAYLOAD.toArray()));
        jws.sign(
                new JWSHeader(JWSAlgorithm.parse(algorithm.joseName())),
                key instanceof ECPrivateKey ec ? new ECDSASigner(ec) : new RSASSASigner(key));
        assertThat(Jws.open(Bytes.utf8(jws.serializeGeneral())).seal().verify(signer.chain()))
                .isEqualTo(signer.certificate());
    }

    @Test
    @DisplayName("RFC 7515 section 5.2: the header is verified as it was received, spaces and escaped slashes included")
    void asReceived() {
        String x5c = LEAF.certificate().der().base64().replace("/", "\\/");
        assertThat(open(entry("{ 'x5c': ['" + x5c + "'],\n 'alg': 'ES256', 'other': 1 }"))
                        .seal()
                        .verify(List.of()))
                .isEqualTo(LEAF.certificate());
    }

    @Test
    @DisplayName("RFC 7515 section 5.2: another payload is refused")
    void otherPayload() {
        Bytes changed = Json.write(message(entry(ES256)).with("payload", Item.of("W10")));
        assertUnverified("does not verify", () -> Jws.open(changed).seal().verify(LEAF.chain()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "None", "HS256", "es256", "ES256K"})
    @DisplayName("RFC 8725 section 3.1: none, a MAC and an unknown alg are refused")
    void algorithms(String alg) {
        assertMalformed("\"" + alg + "\" is not an accepted", () -> open(entry("{'alg':'" + alg + "'}")));
    }

    @Test
    @DisplayName("RFC 7518 section 3.4: ES384 does not go with a P-256 key, though the arithmetic holds")
    void unfitAlgorithm() throws Exception {
        String header = "{'alg':'ES384'}";
        Bytes raw = Pki.sign("SHA384withECDSAinP1363Format", LEAF.key().toJca(), input(header));
        Bytes zeros = Bytes.of(new byte[16]);
        Seal seal = open(entry(
                        header, zeros.concat(raw.slice(0, 32)).concat(zeros).concat(raw.slice(32, 64))))
                .seal();
        assertUnverified("no available certificate matches", () -> seal.verify(LEAF.chain()));
    }

    @Test
    @DisplayName("RFC 7518 section 3.4: an ECDSA signature is r then s, not DER")
    void derSignature() {
        assertMalformed("ASN.1 DER", () -> open(entry(ES256, LEAF.key().sign(input(ES256)))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        {'alg':'ES256','crit':['exp'],'exp':1} | crit
        {'alg':'ES256','b64':false} | b64
        {'alg':'none','alg':'ES256'} | twice
        {'typ':'a'} | alg is missing
        {'alg':'ES256','typ':1} | typ
        {'alg':'ES256','x5c':'AAAA'} | x5c
        {'alg':'ES256','x5c':['AAAA']} | a certificate in the message
        """)
    @DisplayName("RFC 7515 section 4: a header that cannot be understood is refused, naming the parameter")
    void headers(String header, String cause) {
        assertMalformed(cause, () -> open(entry(header)));
    }

    @Test
    @DisplayName("RFC 7515 section 4.1.11: crit is not passed over in the unprotected header")
    void unprotectedCrit() {
        assertMalformed(
                "crit",
                () -> open(entry(ES256).with("header", Item.Members.NONE.with("crit", Item.array(Item.of("exp"))))));
    }

    @Test
    @DisplayName("RFC 7515 section 7.2.1: no parameter is in both headers")
    void disjoint() {
        assertThat(open(entry(ES256).with("header", Item.Members.NONE.with("kid", Item.of("a"))))
                        .payload())
                .isEqualTo(PAYLOAD);
        assertMalformed(
                "both headers",
                () -> open(entry(ES256).with("header", Item.Members.NONE.with("alg", Item.of("none")))));
    }

    @Test
    @DisplayName("RFC 7515 section 4.1.6: the signer's certificate is the first of x5c")
    void firstCertificate() {
        Seal seal = Jws.open(
                        Jws.sign(PAYLOAD, "a", new Credential(LEAF.key(), List.of(LEAF.top(), LEAF.certificate()))))
                .seal();
        assertUnverified("does not verify", () -> seal.verify(LEAF.chain()));
    }

    @Test
    @DisplayName("RFC 7515 section 4.1.8: x5t#S256 rules out another certificate for the same key")
    void thumbprint() {
        Seal seal = open(entry("{'alg':'ES256','x5t#S256':'"
                        + LEAF.certificate().der().sha256().base64Url() + "'}"))
                .seal();
        Cert twin = Pki.named("Twin").certify(LEAF.key().publicKey(), Pki.ROOT);
        assertThat(seal.verify(List.of(twin, LEAF.certificate()))).isEqualTo(LEAF.certificate());
    }

    @Test
    @DisplayName("RFC 7515 section 7.2.1: each of one to four signatures stands by itself")
    void several() {
        Item good = entry(ES256);
        List<Seal> seals = open(good, entry(ES256, Bytes.random(64))).seals();
        assertThat(seals.get(0).verify(LEAF.chain())).isEqualTo(LEAF.certificate());
        assertUnverified("does not verify", () -> seals.get(1).verify(LEAF.chain()));
        assertMalformed("0 signatures", () -> open());
        assertMalformed("5 signatures", () -> open(good, good, good, good, good));
    }

    @Test
    @DisplayName("RFC 7515 section 7: the compact and flattened serializations are refused by name")
    void otherSerializations() {
        assertMalformed("compact", () -> Jws.open(input(ES256).concat(Bytes.utf8(".AAAA\n"))));
        assertMalformed("flattened", () -> Jws.open(Json.write(entry(ES256).with("payload", Item.of("e30")))));
    }

    private static String encoded(String header) {
        return Bytes.utf8(header.replace('\'', '"')).base64Url();
    }

    private static Bytes input(String header) {
        return Bytes.utf8(encoded(header) + "." + PAYLOAD.base64Url());
    }

    private static Item.Members entry(String header) {
        return entry(header, RawSignatures.sign(LEAF.key(), input(header)));
    }

    private static Item.Members entry(String header, Bytes signature) {
        return Item.Members.NONE
                .with("protected", Item.of(encoded(header)))
                .with("signature", Item.of(signature.base64Url()));
    }

    private static Item.Members message(Item... entries) {
        return Item.Members.NONE.with("payload", Item.of(PAYLOAD.base64Url())).with("signatures", Item.array(entries));
    }

    private static Envelope open(Item... entries) {
        return Jws.open(Json.write(message(entries)));
    }
}
