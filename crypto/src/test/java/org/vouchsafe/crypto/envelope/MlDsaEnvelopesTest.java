package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1EncodableVector;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.cms.Attribute;
import org.bouncycastle.asn1.cms.CMSAttributes;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.IssuerAndSerialNumber;
import org.bouncycastle.asn1.cms.SignedData;
import org.bouncycastle.asn1.cms.SignerIdentifier;
import org.bouncycastle.asn1.cms.SignerInfo;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.oiw.OIWObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.crypto.digests.SHAKEDigest;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.testing.Outside;

@DisplayName("RFC 9882 and RFC 9964: ML-DSA in CMS, JWS and COSE")
class MlDsaEnvelopesTest {
    private static final Bytes PAYLOAD = Bytes.utf8("{}");
    private static final AlgorithmIdentifier SHA_512 = new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha512);
    private static final Credential SIGNER = Pki.signer(KeyType.ML_DSA_65);

    @ParameterizedTest
    @EnumSource(value = KeyType.class, names = "ML_DSA.*", mode = EnumSource.Mode.MATCH_ALL)
    @DisplayName("The published CMS, COSE and JWS examples verify")
    void published(KeyType type) {
        Cert certificate = KeyFiles.certificates(path(type, "certificate.pem")).get(0);
        Envelope cms = Cms.open(Pem.decode(file(type, "cms.pem").text()).get(0).content());
        assertThat(cms.seal().verify(List.of(certificate))).isEqualTo(certificate);
        assertThat(cms.payload().text()).startsWith(type + " signed-data example");

        Item.Members cose = Json.read(file(type, "cose.json")).asMembers("the example");
        Cert coseSigner = holderOf(type, cose);
        assertThat(Cose.open(Bytes.fromHex(cose.require("sign1").asText("sign1")))
                        .seal()
                        .verify(List.of(coseSigner)))
                .isEqualTo(coseSigner);

        Item.Members jose = Json.read(file(type, "jose.json")).asMembers("the example");
        Cert joseSigner = holderOf(type, jose);
        String[] compact = jose.require("jws").asText("jws").split("\\.", -1);
        assertThat(Jws.open(general(compact[0], compact[1], compact[2])).seal().verify(List.of(joseSigner)))
                .isEqualTo(joseSigner);
    }

    @ParameterizedTest
    @EnumSource(names = {"ES256", "EDDSA", "RS256", "ML_DSA_44", "ML_DSA_87"})
    @DisplayName("A good ML-DSA-65 signature under another algorithm's name is refused in each envelope")
    void mislabelled(SignatureAlgorithm label) {
        assertThat(labelled(SignatureAlgorithm.ML_DSA_65, SIGNER))
                .allSatisfy(envelope ->
                        assertThat(envelope.get().seal().verify(SIGNER.chain())).isEqualTo(SIGNER.certificate()));
        for (Supplier<Envelope> envelope : labelled(label, SIGNER)) {
            if (label.keyType().isPostQuantum()) {
                assertMalformed("bytes; this one has 3309", envelope::get);
            } else {
                assertThatThrownBy(() -> envelope.get().seal().verify(SIGNER.chain()))
                        .isInstanceOfAny(MalformedException.class, VerificationException.class);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"P256", "ML_DSA_44", "ML_DSA_87"})
    @DisplayName("An ML-DSA-65 envelope is refused for a certificate with a key of another type or set")
    void otherCertificate(KeyType type) {
        List<Cert> chain = Pki.signer(type).chain();
        for (Supplier<Envelope> envelope :
                labelled(SignatureAlgorithm.ML_DSA_65, new Credential(SIGNER.key(), chain))) {
            assertThatThrownBy(() -> envelope.get().seal().verify(chain)).isInstanceOf(VerificationException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "ML_DSA_44, SHA-256, true",
        "ML_DSA_44, SHA-384, true",
        "ML_DSA_65, SHA-256, false",
        "ML_DSA_65, SHA-384, true",
        "ML_DSA_87, SHA-384, false",
        "ML_DSA_87, SHAKE256, true",
        "ML_DSA_44, SHA-1, false",
        "ED25519, SHAKE256, false"
    })
    @DisplayName("RFC 9882 section 3.3: the digest has to be as strong as the parameter set")
    void digests(KeyType type, String digest, boolean accepted) {
        Credential signer = Pki.signer(type);
        AlgorithmIdentifier id = new AlgorithmIdentifier(Map.of(
                        "SHA-1",
                        OIWObjectIdentifiers.idSHA1,
                        "SHA-256",
                        NISTObjectIdentifiers.id_sha256,
                        "SHA-384",
                        NISTObjectIdentifiers.id_sha384)
                .getOrDefault(digest, NISTObjectIdentifiers.id_shake256));
        Bytes message = cms(
                signer,
                id,
                digest.equals("SHAKE256") ? shake() : PAYLOAD.digest(digest),
                signer.key().algorithmIdentifier());
        if (accepted) {
            assertThat(Cms.open(message).seal().verify(signer.chain())).isEqualTo(signer.certificate());
        } else {
            assertMalformed("weak or not supported", () -> Cms.open(message));
        }
    }

    @Test
    @DisplayName("RFC 9882 section 4: algorithm protection is written, and has to agree with the signer's fields")
    void algorithmProtection() {
        assertThat(Cms.sign(PAYLOAD, "1.2.3", SIGNER, false).hex())
                .contains(Der.write(CMSAttributes.cmsAlgorithmProtect).hex());
        AlgorithmIdentifier own = SIGNER.key().algorithmIdentifier();
        for (ASN1Encodable protection : List.of(
                CmsAlgorithms.protection(new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha384), own),
                CmsAlgorithms.protection(SHA_512, new AlgorithmIdentifier(NISTObjectIdentifiers.id_ml_dsa_87)))) {
            Seal seal = Cms.open(cms(
                            SIGNER,
                            SHA_512,
                            PAYLOAD.digest("SHA-512"),
                            own,
                            new Attribute(CMSAttributes.cmsAlgorithmProtect, new DERSet(protection))))
                    .seal();
            assertUnverified("algorithm protection", () -> seal.verify(SIGNER.chain()));
        }
    }

    @Test
    @DisplayName("RFC 9882 section 2: the algorithm has no parameters")
    void parameters() {
        Bytes message = cms(
                SIGNER,
                SHA_512,
                PAYLOAD.digest("SHA-512"),
                new AlgorithmIdentifier(NISTObjectIdentifiers.id_ml_dsa_65, DERNull.INSTANCE));
        assertMalformed("weak or not supported", () -> Cms.open(message));
    }

    /** Each envelope, signed with the signer's key over a header that names this algorithm. */
    private static List<Supplier<Envelope>> labelled(SignatureAlgorithm label, Credential signer) {
        String header = Bytes.utf8("{\"alg\":\"" + label.joseName() + "\"}").base64Url();
        Bytes jws = general(
                header,
                PAYLOAD.base64Url(),
                signer.key()
                        .sign(Bytes.utf8(header + "." + PAYLOAD.base64Url()))
                        .base64Url());
        Item signed = Item.of(Cbor.write(Item.Members.NONE.with(Item.of(1), Item.of(label.coseId()))));
        Bytes signature = signer.key()
                .sign(Cbor.write(Item.array(Item.of("Signature1"), signed, Item.of(Bytes.EMPTY), Item.of(PAYLOAD))));
        Bytes cose = Cbor.write(Item.array(signed, Item.Members.NONE, Item.of(PAYLOAD), Item.of(signature)));
        Bytes cms = cms(
                signer,
                new AlgorithmIdentifier(label.digestOid()),
                PAYLOAD.digest(label.digestName()),
                Pki.signer(label.keyType()).key().algorithmIdentifier());
        return List.of(() -> Jws.open(jws), () -> Cose.open(cose), () -> Cms.open(cms));
    }

    private static Bytes cms(
            Credential signer,
            AlgorithmIdentifier digest,
            Bytes hash,
            AlgorithmIdentifier algorithm,
            Attribute... more) {
        ASN1EncodableVector attributes = new ASN1EncodableVector();
        attributes.add(new Attribute(CMSAttributes.contentType, new DERSet(CMSObjectIdentifiers.data)));
        attributes.add(new Attribute(CMSAttributes.messageDigest, new DERSet(new DEROctetString(hash.toArray()))));
        attributes.addAll(more);
        ASN1Set signed = new DERSet(attributes);
        SignerInfo info = new SignerInfo(
                new SignerIdentifier(
                        new IssuerAndSerialNumber(signer.certificate().structure())),
                digest,
                signed,
                algorithm,
                new DEROctetString(signer.key().sign(Der.write(signed)).toArray()),
                (ASN1Set) null);
        ContentInfo content = new ContentInfo(CMSObjectIdentifiers.data, new DEROctetString(PAYLOAD.toArray()));
        return Der.write(new ContentInfo(
                CMSObjectIdentifiers.signedData,
                new SignedData(new DERSet(digest), content, null, null, new DERSet(info))));
    }

    private static Bytes shake() {
        SHAKEDigest shake = new SHAKEDigest(256);
        shake.update(PAYLOAD.toArray(), 0, PAYLOAD.length());
        byte[] hash = new byte[shake.getDigestSize()];
        shake.doFinal(hash, 0);
        return Bytes.of(hash);
    }

    private static Bytes general(String header, String payload, String signature) {
        return Bytes.utf8("{\"payload\":\"%s\",\"signatures\":[{\"protected\":\"%s\",\"signature\":\"%s\"}]}"
                .formatted(payload, header, signature));
    }

    /** The examples have a bare key, and an envelope is verified with a certificate. */
    private static Cert holderOf(KeyType type, Item.Members example) {
        byte[] bits = Bytes.fromHex(example.require("raw_public_key").asText("the key"))
                .toArray();
        Bytes spki = Der.write(new SubjectPublicKeyInfo(Pki.signer(type).key().algorithmIdentifier(), bits));
        return Pki.named("Example").certify(VerifyingKey.parse(spki), Pki.ROOT);
    }

    private static Path path(KeyType type, String name) {
        return Outside.vector("ml-dsa/" + type.toString().substring(7) + "-" + name);
    }

    private static Bytes file(KeyType type, String name) {
        return LocalFiles.read(path(type, name), 1 << 20);
    }
}
