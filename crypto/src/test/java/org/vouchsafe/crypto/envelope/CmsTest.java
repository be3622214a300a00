package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.io.IOException;
import java.util.List;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Set;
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
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.data.Bytes;

class CmsTest {
    private static final Bytes PAYLOAD = Bytes.utf8("{}");
    private static final ASN1ObjectIdentifier TYPE = new ASN1ObjectIdentifier("1.2.840.113549.1.9.16.1.40");
    private static final Bytes GOOD = Cms.sign(PAYLOAD, TYPE.getId(), LEAF, true);
    private static final SignedData DATA =
            SignedData.getInstance(ContentInfo.getInstance(GOOD.toArray()).getContent());
    private static final SignerInfo SIGNER =
            SignerInfo.getInstance(DATA.getSignerInfos().getObjectAt(0));
    private static final Attribute CONTENT_TYPE = new Attribute(CMSAttributes.contentType, new DERSet(TYPE));
    private static final Attribute DIGEST = new Attribute(
            CMSAttributes.messageDigest,
            new DERSet(new DEROctetString(PAYLOAD.sha256().toArray())));

    @Test
    @DisplayName("RFC 5652 section 5.1: what is written is DER, in version 3")
    void der() throws IOException {
        assertThat(DATA.getVersion().intValueExact()).isEqualTo(3);
        assertThat(ASN1Primitive.fromByteArray(GOOD.toArray()).getEncoded(ASN1Encoding.DER))
                .isEqualTo(GOOD.toArray());
    }

    @Test
    @DisplayName("RFC 5652 section 11.1: the content's type is the signed one")
    void otherType() {
        assertUnverified(
                "content-type", () -> verify(content(CMSObjectIdentifiers.data, PAYLOAD), LEAF.chain(), SIGNER));
    }

    @Test
    @DisplayName("RFC 5652 section 11.2: the content's digest is the signed one")
    void otherContent() {
        assertUnverified("message-digest", () -> verify(content(TYPE, Bytes.utf8("[]")), LEAF.chain(), SIGNER));
    }

    @Test
    @DisplayName("RFC 5652 section 5.3: content-type and message-digest are each signed, and once")
    void attributes() {
        assertThat(verifyWith(CONTENT_TYPE, DIGEST)).isEqualTo(LEAF.certificate());
        assertUnverified("content-type", () -> verifyWith(DIGEST));
        assertUnverified("message-digest", () -> verifyWith(CONTENT_TYPE));
        assertMalformed("more than one value", () -> verifyWith(CONTENT_TYPE, DIGEST, DIGEST));
    }

    @Test
    @DisplayName("RFC 5652 section 5.3: the signer's certificate is the one that sid names")
    void otherCertificate() {
        Cert twin = Pki.named("Leaf").certify(LEAF.key().publicKey(), Pki.ROOT);
        assertUnverified(
                "no available certificate",
                () -> verify(content(TYPE, PAYLOAD), List.of(twin), signer(CONTENT_TYPE, DIGEST)));
    }

    @Test
    @DisplayName("RFC 5035 section 2: another certificate for the same key cannot be swapped in, sid and all")
    void swappedCertificate() {
        Credential twin = Pki.named("Twin").issuedBy(Pki.ROOT, LEAF.key());
        SignerInfo swapped = new SignerInfo(
                new SignerIdentifier(
                        new IssuerAndSerialNumber(twin.certificate().structure())),
                SIGNER.getDigestAlgorithm(),
                SIGNER.getAuthenticatedAttributes(),
                SIGNER.getDigestEncryptionAlgorithm(),
                SIGNER.getEncryptedDigest(),
                null);
        assertUnverified("no available certificate", () -> verify(content(TYPE, PAYLOAD), twin.chain(), swapped));
    }

    @ParameterizedTest
    @CsvSource({
        "2.16.840.1.101.3.4.2.2,1.2.840.10045.4.3.2",
        "1.3.14.3.2.26,1.2.840.10045.4.1",
        "2.16.840.1.101.3.4.2.1,1.2.840.113549.2.9",
        "2.16.840.1.101.3.4.2.1,1.3.6.1.5.5.7.6.2"
    })
    @DisplayName("RFC 8933 section 3: a digest unlike the signature's, SHA-1, a MAC and no signature are refused")
    void algorithms(ASN1ObjectIdentifier digest, ASN1ObjectIdentifier signature) {
        SignerInfo changed = new SignerInfo(
                SIGNER.getSID(),
                new AlgorithmIdentifier(digest),
                SIGNER.getAuthenticatedAttributes(),
                new AlgorithmIdentifier(signature),
                SIGNER.getEncryptedDigest(),
                null);
        assertMalformed("weak or not supported", () -> verify(content(TYPE, PAYLOAD), LEAF.chain(), changed));
    }

    @Test
    @DisplayName("RFC 8366 section 5.4: the content is embedded, and has one signer")
    void shape() {
        assertMalformed("no embedded content", () -> verify(new ContentInfo(TYPE, null), LEAF.chain(), SIGNER));
        assertMalformed("0 signers", () -> verify(content(TYPE, PAYLOAD), LEAF.chain()));
        assertMalformed("2 signers", () -> verify(content(TYPE, PAYLOAD), LEAF.chain(), SIGNER, SIGNER));
        assertMalformed(
                "not SignedData", () -> Cms.open(Der.write(new ContentInfo(CMSObjectIdentifiers.envelopedData, DATA))));
    }

    private static Cert verifyWith(Attribute... attributes) {
        return verify(content(TYPE, PAYLOAD), LEAF.chain(), signer(attributes));
    }

    private static SignerInfo signer(Attribute... attributes) {
        ASN1Set signed = new DERSet(attributes);
        return new SignerInfo(
                SIGNER.getSID(),
                SIGNER.getDigestAlgorithm(),
                signed,
                SIGNER.getDigestEncryptionAlgorithm(),
                new DEROctetString(LEAF.key().sign(Der.write(signed)).toArray()),
                null);
    }

    private static ContentInfo content(ASN1ObjectIdentifier type, Bytes payload) {
        return new ContentInfo(type, new DEROctetString(payload.toArray()));
    }

    private static Cert verify(ContentInfo content, List<Cert> carried, SignerInfo... signers) {
        ASN1Set certificates = new DERSet(carried.stream().map(Cert::structure).toArray(ASN1Encodable[]::new));
        SignedData data = new SignedData(DATA.getDigestAlgorithms(), content, certificates, null, new DERSet(signers));
        return Cms.open(Der.write(new ContentInfo(CMSObjectIdentifiers.signedData, data)))
                .seal()
                .verify(List.of());
    }
}
