package org.vouchsafe.crypto.envelope;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1EncodableVector;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.cms.Attribute;
import org.bouncycastle.asn1.cms.CMSAttributes;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.IssuerAndSerialNumber;
import org.bouncycastle.asn1.cms.SignerIdentifier;
import org.bouncycastle.asn1.cms.SignerInfo;
import org.bouncycastle.asn1.ess.ESSCertIDv2;
import org.bouncycastle.asn1.ess.SigningCertificateV2;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** CMS SignedData (RFC 5652) with embedded content, one signer and signed attributes. */
public final class Cms {
    private static final ASN1ObjectIdentifier SIGNING_CERTIFICATE = PKCSObjectIdentifiers.id_aa_signingCertificateV2;

    private static final Bytes SIGNED_DATA = Der.write(CMSObjectIdentifiers.signedData);
    private static final String WHAT = "a CMS message";

    private Cms() {}

    /**
     * Signs the payload, and includes the signer's certificate chain.
     *
     * @param bindSigner whether to also sign a hash of the signer's certificate (RFC 5035), so that a relay cannot
     *     substitute another certificate for the same key
     */
    public static Bytes sign(Bytes payload, String contentType, Credential signer, boolean bindSigner) {
        SigningKey key = signer.key();
        ASN1ObjectIdentifier type = new ASN1ObjectIdentifier(contentType);
        AlgorithmIdentifier digest = new AlgorithmIdentifier(key.algorithm().digestOid());
        ASN1EncodableVector attributes = new ASN1EncodableVector();
        attributes.add(new Attribute(CMSAttributes.contentType, new DERSet(type)));
        attributes.add(new Attribute(
                CMSAttributes.messageDigest,
                new DERSet(octets(payload.digest(key.algorithm().digestName())))));
        if (key.publicKey().isPostQuantum()) {
            // RFC 9882 section 4. A classical algorithm already determines its digest, so those vouchers keep the form
            // that existing firmware expects.
            attributes.add(new Attribute(
                    CMSAttributes.cmsAlgorithmProtect,
                    new DERSet(CmsAlgorithms.protection(digest, key.algorithmIdentifier()))));
        }
        if (bindSigner) {
            ESSCertIDv2 id = new ESSCertIDv2(signer.certificate().der().sha256().toArray());
            attributes.add(new Attribute(SIGNING_CERTIFICATE, new DERSet(new SigningCertificateV2(id))));
        }
        ASN1Set signed = new DERSet(attributes);
        SignerInfo info = new SignerInfo(
                new SignerIdentifier(
                        new IssuerAndSerialNumber(signer.certificate().structure())),
                digest,
                signed,
                key.algorithmIdentifier(),
                octets(key.sign(Der.write(signed))),
                (ASN1Set) null);
        return signedData(new DERSet(digest), new ContentInfo(type, octets(payload)), signer.chain(), new DERSet(info));
    }

    /** A "certs-only" message: certificates, with no content and no signer (RFC 8551 section 3.8). */
    public static Bytes certificatesOnly(List<Cert> certificates) {
        return signedData(new DERSet(), new ContentInfo(CMSObjectIdentifiers.data, null), certificates, new DERSet());
    }

    /**
     * Whether these bytes are SignedData with embedded content, as opposed to a certificate bundle or anything else.
     */
    public static boolean hasContent(Bytes encoded) {
        try {
            return Parts.of(encoded).content.children(Tlv.SEQUENCE, 1, 2).size() == 2;
        } catch (MalformedException somethingElse) {
            return false;
        }
    }

    /** Parses a message without verifying it. Accepts BER as well as DER, and any CMSVersion. */
    public static Envelope open(Bytes encoded) {
        Parts parts = Parts.of(encoded);
        if (parts.signers.size() != 1) {
            throw new MalformedException("the CMS message has " + parts.signers.size() + " signers, not one");
        }
        // Tagged entries in the set are attribute certificates and similar types, which are ignored.
        List<Cert> carried = Seal.parseCarried(
                parts.certificates.stream()
                        .filter(each -> each.tag() == Tlv.SEQUENCE)
                        .toList(),
                Tlv::encoded);
        ContentInfo content = Der.read(parts.content.encoded(), WHAT, ContentInfo::getInstance);
        ASN1ObjectIdentifier type = content.getContentType();
        if (!(content.getContent() instanceof ASN1OctetString octets)) {
            throw new MalformedException("the CMS message has no embedded content");
        }
        Bytes payload = bytes(octets);
        Seal seal = Der.read(
                parts.signers.get(0).encoded(),
                WHAT,
                value -> seal(SignerInfo.getInstance(value), type, payload, carried));
        return new Envelope(payload, Optional.of(type.getId()), List.of(seal));
    }

    private static Seal seal(SignerInfo info, ASN1ObjectIdentifier type, Bytes payload, List<Cert> carried) {
        ASN1Set attributes = info.getAuthenticatedAttributes();
        if (attributes == null) {
            throw new MalformedException("the CMS signer has no signed attributes (RFC 8366bis section 7.1)");
        }
        CmsAlgorithms algorithms = CmsAlgorithms.of(info);
        SignatureAlgorithm algorithm = algorithms.signature();
        Optional<String> defect = Optional.empty();
        if (!attribute(attributes, CMSAttributes.contentType).equals(Optional.of(type))) {
            defect = Optional.of("the signed content-type attribute does not match the content's type");
        } else if (!attribute(attributes, CMSAttributes.messageDigest)
                .map(Cms::bytes)
                .equals(Optional.of(algorithms.hash(payload)))) {
            defect = Optional.of("the signed message-digest attribute does not match the content");
        } else if (algorithm.keyType().isPostQuantum()
                && attribute(attributes, CMSAttributes.cmsAlgorithmProtect)
                        .filter(signed -> !CmsAlgorithms.agree(signed, info))
                        .isPresent()) {
            defect = Optional.of("the signed algorithm protection attribute does not match the signer's algorithms");
        }
        Optional<Predicate<Cert>> bound = boundBy(attributes);
        Predicate<Cert> named = identifiedBy(info.getSID()).and(bound.orElse(any -> true));
        return new Seal(
                algorithm,
                Der.write(attributes),
                RawSignatures.ofItsLength(algorithm, bytes(info.getEncryptedDigest())),
                carried,
                named,
                bound.orElse(none -> false),
                defect);
    }

    private static Predicate<Cert> identifiedBy(SignerIdentifier id) {
        if (id.isTagged()) {
            Bytes keyId = bytes(id.getId());
            return each -> each.subjectKeyId().orElseGet(each.key()::keyId).equals(keyId);
        }
        IssuerAndSerialNumber named = IssuerAndSerialNumber.getInstance(id.getId());
        Name issuer = Name.parse(Der.write(named.getName()));
        BigInteger number = named.getSerialNumber().getValue();
        return each -> each.number().equals(number) && each.issuer().equals(issuer);
    }

    private static Optional<Predicate<Cert>> boundBy(ASN1Set attributes) {
        Optional<ESSCertIDv2> id = attribute(attributes, SIGNING_CERTIFICATE)
                .map(value -> SigningCertificateV2.getInstance(value).getCerts()[0]);
        if (id.isEmpty()) {
            return Optional.empty();
        }
        ASN1ObjectIdentifier hash = id.get().getHashAlgorithm().getAlgorithm();
        String digest = SignatureAlgorithm.find(each -> each.digestOid().equals(hash))
                .orElseThrow(() -> new MalformedException("the signing-certificate attribute uses an unsupported hash"))
                .digestName();
        Bytes expected = Bytes.of(id.get().getCertHash());
        return Optional.of(each -> each.der().digest(digest).equals(expected));
    }

    private static Optional<ASN1Encodable> attribute(ASN1Set attributes, ASN1ObjectIdentifier type) {
        List<ASN1Encodable> values = Stream.of(attributes.toArray())
                .map(Attribute::getInstance)
                .filter(each -> each.getAttrType().equals(type))
                .flatMap(each -> Stream.of(each.getAttributeValues()))
                .toList();
        if (values.size() > 1) {
            throw new MalformedException("the signed attribute " + type + " has more than one value");
        }
        return values.stream().findFirst();
    }

    /** RFC 5652 section 5.1: the version is 1 for plain data, and otherwise 3. */
    private static Bytes signedData(ASN1Set digests, ContentInfo content, List<Cert> certificates, ASN1Set signers) {
        int version = content.getContentType().equals(CMSObjectIdentifiers.data) ? 1 : 3;
        Bytes data = Tlv.join(
                Tlv.SEQUENCE,
                List.of(
                        Der.write(new ASN1Integer(version)),
                        Der.write(digests),
                        Der.write(content),
                        Tlv.join(
                                Tlv.CONTEXT,
                                certificates.stream().map(Cert::der).sorted().toList()),
                        Der.write(signers)));
        return Tlv.join(Tlv.SEQUENCE, List.of(SIGNED_DATA, Tlv.join(Tlv.CONTEXT, List.of(data))));
    }

    private static ASN1OctetString octets(Bytes bytes) {
        return new DEROctetString(bytes.toArray());
    }

    private static Bytes bytes(ASN1Encodable octetString) {
        return Bytes.of(ASN1OctetString.getInstance(octetString).getOctets());
    }

    /** The parts of SignedData that are used. The version, the list of digest algorithms and any CRLs are ignored. */
    private record Parts(Tlv content, List<Tlv> certificates, List<Tlv> signers) {
        static Parts of(Bytes encoded) {
            try {
                List<Tlv> outer = Tlv.of(encoded).children(Tlv.SEQUENCE, 2, 2);
                if (!outer.get(0).encoded().equals(SIGNED_DATA)) {
                    throw new MalformedException("it is not SignedData");
                }
                List<Tlv> parts =
                        outer.get(1).children(Tlv.CONTEXT, 1, 1).get(0).children(Tlv.SEQUENCE, 4, 6);
                boolean carries = parts.size() > 4 && parts.get(3).tag() == Tlv.CONTEXT;
                return new Parts(
                        parts.get(2),
                        carries ? parts.get(3).children(Tlv.CONTEXT, 0, Integer.MAX_VALUE) : List.of(),
                        parts.get(parts.size() - 1).children(Tlv.SET, 0, Integer.MAX_VALUE));
            } catch (MalformedException e) {
                throw e.within("not " + WHAT);
            }
        }
    }
}
