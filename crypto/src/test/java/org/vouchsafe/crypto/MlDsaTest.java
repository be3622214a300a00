package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.testing.Outside;

@DisplayName("RFC 9881: ML-DSA in keys, certificates and CRLs")
class MlDsaTest {
    private static final Credential ROOT = Pki.named("Root").ca().selfSigned(KeyType.ML_DSA_44);
    private static final Bytes MESSAGE = Bytes.utf8("message");

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(value = KeyType.class, names = "ML_DSA.*", mode = EnumSource.Mode.MATCH_ALL)
    @DisplayName("the published certificate verifies")
    void publishedCertificate(KeyType type) {
        Cert published = published(type);
        assertThat(published.key().type()).contains(type);
        assertThat(published.isSignedBy(published)).isTrue();
        assertThat(PathBuilder.ignoringTime(List.of(published))
                        .toAnchor(published, List.of())
                        .isAnchored())
                .isTrue();
    }

    /** The examples' seed is the bytes 0 to 31, so their certificates show that each form gives the right key. */
    @ParameterizedTest
    @EnumSource(value = KeyType.class, names = "ML_DSA.*", mode = EnumSource.Mode.MATCH_ALL)
    @DisplayName("6: the seed of the published examples gives the key of their certificate")
    void publishedSeed(KeyType type) {
        byte[] seed = new byte[32];
        IntStream.range(0, seed.length).forEach(i -> seed[i] = (byte) i);
        Cert published = published(type);
        assertThat(read(published, new DERTaggedObject(false, 0, new DEROctetString(seed)))
                        .certificate())
                .isEqualTo(published);
    }

    @ParameterizedTest
    @EnumSource(value = KeyType.class, names = "ML_DSA.*", mode = EnumSource.Mode.MATCH_ALL)
    @DisplayName("6: a private key is read as a seed, expanded, or both, and the seed is what is written")
    void threeForms(KeyType type) {
        Credential made = Pki.named("Signer").selfSigned(type);
        byte[] seed = seedOf(made);
        ASN1Encodable expanded = expanded(type, seed);
        Credential fromSeed = read(made.certificate(), new DERTaggedObject(false, 0, new DEROctetString(seed)));
        Credential fromExpanded = read(made.certificate(), expanded);
        Credential fromBoth = read(made.certificate(), both(seed, expanded));

        for (Credential each : List.of(fromSeed, fromExpanded, fromBoth)) {
            KeyFiles.write(each, folder.resolve("again.pem"));
            SigningKey again = KeyFiles.credential(folder.resolve("again.pem"), folder.resolve("again.pem"))
                    .key();
            assertThat(made.certificate().key().verifies(type.algorithm(), MESSAGE, again.sign(MESSAGE)))
                    .isTrue();
        }
        assertThat(made.key().pkcs8().hex())
                .hasSize(2 * 54)
                .endsWith("04228020" + Bytes.of(seed).hex());
        assertThat(fromBoth.key().pkcs8()).isEqualTo(made.key().pkcs8());
    }

    @Test
    @DisplayName("8.2: a private key that is damaged, or not the certificate's, is refused")
    void badPrivateKeys() {
        Cert certificate = ROOT.certificate();
        byte[] seed = seedOf(ROOT);
        byte[] other = Bytes.random(32).toArray();
        byte[] wrongHash = expanded(KeyType.ML_DSA_44, seed).getOctets();
        wrongHash[64] ^= 1;

        assertMalformed(
                "its seed does not match its expanded key",
                () -> read(certificate, both(seed, expanded(KeyType.ML_DSA_44, other))));
        assertMalformed("matches no certificate", () -> read(certificate, new DEROctetString(wrongHash)));
        assertMalformed("matches no certificate", () -> read(certificate, expanded(KeyType.ML_DSA_44, other)));
        assertMalformed(
                "expanded key of an ML-DSA-44 key has to be 2560", () -> read(certificate, new DEROctetString(seed)));
        assertMalformed("has to be 2560", () -> read(certificate, expanded(KeyType.ML_DSA_65, seed)));
        assertMalformed(
                "seed of an ML-DSA-44 key has to be 32",
                () -> read(certificate, new DERTaggedObject(false, 0, new DEROctetString(new byte[33]))));
        assertMalformed("not a seed, an expanded key or both", () -> read(certificate, new ASN1Integer(1)));
    }

    @Test
    @DisplayName("6: damage to a private key is refused properly, or still gives a key of its size")
    void damagedPrivateKeys() {
        assertThat(Mutations.survivors(ROOT.key().pkcs8(), MlDsa::inShortestForm))
                .isNotEmpty()
                .allMatch(key -> key.length() <= 54);
    }

    @Test
    @DisplayName(
            "2, 4 and 8.3: a public key with parameters, of another set's length, or for HashML-DSA is not accepted")
    void badPublicKeys() {
        byte[] bits = ROOT.certificate().key().bits().toArray();
        AlgorithmIdentifier withNull = new AlgorithmIdentifier(NISTObjectIdentifiers.id_ml_dsa_44, DERNull.INSTANCE);
        for (AlgorithmIdentifier id : List.of(
                withNull,
                new AlgorithmIdentifier(NISTObjectIdentifiers.id_ml_dsa_65),
                new AlgorithmIdentifier(NISTObjectIdentifiers.id_hash_ml_dsa_44_with_sha512))) {
            VerifyingKey key = VerifyingKey.parse(Der.write(new SubjectPublicKeyInfo(id, bits)));
            Cert leaf = Pki.named("Leaf").certify(key, ROOT);
            assertUnverified(
                    "a key that is not",
                    () -> PathBuilder.at(Pki.NOW, ROOT.chain()).toAnchor(leaf, List.of()));
        }
        assertThat(ROOT.key().publicKey().verifies(withNull, MESSAGE, ROOT.key().sign(MESSAGE)))
                .isFalse();
    }

    @Test
    @DisplayName("a signature is fresh each time, and verifies under its own parameter set and at its own length alone")
    void signatures() {
        VerifyingKey key = ROOT.key().publicKey();
        Bytes signature = ROOT.key().sign(MESSAGE);
        assertThat(ROOT.key().sign(MESSAGE)).isNotEqualTo(signature);
        assertThat(Stream.of(SignatureAlgorithm.values()).filter(each -> key.verifies(each, MESSAGE, signature)))
                .containsExactly(SignatureAlgorithm.ML_DSA_44);
        assertThat(key.verifies(SignatureAlgorithm.ML_DSA_44, MESSAGE, signature.concat(Bytes.of(new byte[1]))))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                KeyUsage.keyEncipherment,
                KeyUsage.dataEncipherment,
                KeyUsage.keyAgreement,
                KeyUsage.encipherOnly,
                KeyUsage.decipherOnly
            })
    @DisplayName("5: a key usage for anything but signing is refused")
    void keyUsage(int bit) {
        Cert leaf = Pki.named("Leaf")
                .extension("2.5.29.15", true, Der.write(new KeyUsage(KeyUsage.digitalSignature | bit)))
                .certify(ROOT.key().publicKey(), ROOT);
        assertUnverified(
                "must allow signing and nothing else",
                () -> PathBuilder.at(Pki.NOW, ROOT.chain()).toAnchor(leaf, List.of()));
    }

    @Test
    @DisplayName("a path may mix ML-DSA and classical keys, but that of a voucher's ML-DSA signer may not")
    void mixedPaths() {
        Credential classical = Pki.named("Between").ca().issuedBy(ROOT, KeyType.P256);
        Credential signer = Pki.named("Signer").issuedBy(classical, KeyType.ML_DSA_44);
        VerifiedPath path = PathBuilder.at(Pki.NOW, ROOT.chain()).toAnchor(signer.certificate(), signer.chain());
        assertThat(path.certificates()).isEqualTo(signer.chain());
        assertUnverified(
                "chains to \"CN=Between\", whose P-256 key is not post-quantum", path::requireNoClassicalIssuer);
    }

    @ParameterizedTest
    @EnumSource(value = KeyType.class, names = "ML_DSA.*", mode = EnumSource.Mode.MATCH_ALL)
    @DisplayName("3: a CRL is signed and verified")
    void crl(KeyType type) {
        Credential ca = Pki.named("Root").ca().selfSigned(type);
        Cert revoked = Pki.issue(Pki.named("Leaf"), ca).certificate();
        Crl crl = Crl.read(
                Crl.create(ca, List.of(new Crl.Entry(revoked.number(), Pki.NOW)), Pki.NOW, Pki.NOW.plusSeconds(60)));
        assertThat(crl.isSignedBy(ca.certificate())).isTrue();
        assertThat(crl.lists(revoked)).isTrue();
        assertThat(crl.isSignedBy(ROOT.certificate())).isFalse();
    }

    @Test
    @DisplayName("an ML-DSA key is not for TLS, nor for a certification request")
    void classicalUses() {
        assertMalformed("TLS implementation does not support ML-DSA", ROOT.key()::toJca);
        assertUnverified("need a classical key", () -> Csr.read(Csr.create(Name.of("Device"), ROOT.key())));
    }

    private static Cert published(KeyType type) {
        return KeyFiles.certificates(Outside.vector("ml-dsa/" + type.toString().substring(7) + "-certificate.pem"))
                .get(0);
    }

    private static byte[] seedOf(Credential credential) {
        Bytes pkcs8 = credential.key().pkcs8();
        return pkcs8.slice(pkcs8.length() - 32, pkcs8.length()).toArray();
    }

    private static DEROctetString expanded(KeyType type, byte[] seed) {
        MLDSAParameters set = switch (type) {
            case ML_DSA_44 -> MLDSAParameters.ml_dsa_44;
            case ML_DSA_65 -> MLDSAParameters.ml_dsa_65;
            default -> MLDSAParameters.ml_dsa_87;
        };
        return new DEROctetString(new MLDSAPrivateKeyParameters(set, seed).getEncoded());
    }

    private static ASN1Encodable both(byte[] seed, ASN1Encodable expanded) {
        return new DERSequence(new ASN1Encodable[] {new DEROctetString(seed), expanded});
    }

    private Credential read(Cert certificate, ASN1Encodable privateKey) {
        Bytes pkcs8 = Der.write(new DERSequence(new ASN1Encodable[] {
            new ASN1Integer(0),
            certificate.structure().getSubjectPublicKeyInfo().getAlgorithm(),
            new DEROctetString(Der.write(privateKey).toArray())
        }));
        Path file = folder.resolve("key.pem");
        LocalFiles.write(file, Bytes.utf8(Pem.encode("PRIVATE KEY", pkcs8) + certificate.pem()));
        return KeyFiles.credential(file, file);
    }
}
