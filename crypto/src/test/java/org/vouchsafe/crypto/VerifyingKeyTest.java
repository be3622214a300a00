package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.security.KeyPair;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.ECNamedCurveTable;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.data.Bytes;

@Tag("provider")
class VerifyingKeyTest {
    private static final Bytes DATA = Bytes.utf8("data");
    private static final SigningKey KEY = Pki.LEAF.key();

    @ParameterizedTest
    @EnumSource
    @DisplayName("A signature holds for its own data alone")
    void ownData(KeyType type) {
        SigningKey key = Pki.signer(type).key();
        Bytes signature = key.sign(DATA);
        assertThat(key.publicKey().type()).contains(type);
        assertThat(key.publicKey().verifies(type.algorithm(), DATA, signature)).isTrue();
        assertThat(key.publicKey().verifies(type.algorithm(), Bytes.utf8("date"), signature))
                .isFalse();
        assertThat(key.publicKey().verifies(type.algorithm(), DATA, Bytes.EMPTY))
                .isFalse();
    }

    @Test
    @DisplayName("SEC 1 section 4.1.4: r and s of zero are no signature")
    void zeros() {
        assertThat(KEY.publicKey().verifies(SignatureAlgorithm.ES256, DATA, Bytes.fromHex("3006020100020100")))
                .isFalse();
    }

    @Test
    @DisplayName("RFC 7518 section 3.3: an RSA key under 2048 bits verifies nothing")
    void weakRsa() throws Exception {
        KeyPair weak = Pki.rsa(1024);
        Bytes signature = Pki.sign("SHA256withRSA", weak.getPrivate(), DATA);
        assertThat(Pki.publicKey(weak).verifies(SignatureAlgorithm.RS256, DATA, signature))
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "2048,65537,true",
        "8192,3,true",
        "2047,65537,false",
        "8193,65537,false",
        "2048,1,false",
        "2048,8589934593,false"
    })
    @DisplayName("An RSA key's modulus and exponent are bounded on both sides")
    void rsaBounds(int bits, BigInteger exponent, boolean accepted) {
        Bytes key = Der.write(new RSAPublicKey(BigInteger.ONE.setBit(bits - 1), exponent));
        assertThat(key(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE, key)
                        .type()
                        .isPresent())
                .isEqualTo(accepted);
    }

    @Test
    @DisplayName("RFC 5480 section 2.1.1: a key with explicit curve parameters verifies nothing")
    void explicitCurve() {
        VerifyingKey explicit = key(
                X9ObjectIdentifiers.id_ecPublicKey,
                ECNamedCurveTable.getByName("P-256"),
                KEY.publicKey().bits());
        assertThat(explicit.type()).isEmpty();
        assertThat(explicit.verifies(SignatureAlgorithm.ES256, DATA, KEY.sign(DATA)))
                .isFalse();
    }

    @Test
    @DisplayName("RFC 5480 section 2.2: a point off its curve verifies nothing")
    void offCurve() {
        VerifyingKey off = key(
                X9ObjectIdentifiers.id_ecPublicKey,
                X9ObjectIdentifiers.prime256v1,
                Bytes.fromHex("04" + "01".repeat(64)));
        assertThat(off.verifies(SignatureAlgorithm.ES256, DATA, KEY.sign(DATA))).isFalse();
    }

    @Test
    @DisplayName("An Ed25519 key of small order, for which anyone can sign, verifies nothing")
    void smallOrder() {
        Bytes identity = Bytes.fromHex("01" + "00".repeat(31));
        VerifyingKey key = key(new ASN1ObjectIdentifier("1.3.101.112"), null, identity);
        assertThat(key.verifies(SignatureAlgorithm.EDDSA, DATA, identity.concat(Bytes.of(new byte[32]))))
                .isFalse();
    }

    private static VerifyingKey key(ASN1ObjectIdentifier algorithm, ASN1Encodable parameters, Bytes bits) {
        return VerifyingKey.parse(
                Der.write(new SubjectPublicKeyInfo(new AlgorithmIdentifier(algorithm, parameters), bits.toArray())));
    }
}
