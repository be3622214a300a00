package org.vouchsafe.cmp;

import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.cmp.CMPObjectIdentifiers;
import org.bouncycastle.asn1.cmp.CertReqTemplateContent;
import org.bouncycastle.asn1.crmf.AttributeTypeAndValue;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;

/** Reads and writes a CertReqTemplateContent (RFC 9810 section 5.3.19.16). */
final class RequestTemplate {
    private RequestTemplate() {}

    static Bytes write(Name subject, Bytes csrAttributes) {
        ASN1Encodable[] keys = Stream.of(
                        ASN1Sequence.getInstance(csrAttributes.toArray()).toArray())
                .map(RequestTemplate::keySpec)
                .toArray(ASN1Encodable[]::new);
        Template template = new Template(Optional.of(subject), Optional.empty(), Optional.empty(), Optional.empty());
        return BodyWriter.sequence(
                Der.write(template.structure()), keys.length == 0 ? Bytes.EMPTY : Der.write(new DERSequence(keys)));
    }

    /** Only the first key type is used, because a template lists alternatives, while csrattrs lists requirements. */
    static Bytes csrAttributes(Bytes content) {
        return Der.read(
                content,
                "a request template",
                value -> Der.write(new DERSequence(Stream.ofNullable(
                                CertReqTemplateContent.getInstance(value).getKeySpec())
                        .flatMap(keys -> Stream.of(keys.toArray()))
                        .limit(1)
                        .map(key -> csrAttribute(AttributeTypeAndValue.getInstance(key)))
                        .toArray(ASN1Encodable[]::new))));
    }

    private static ASN1Encodable csrAttribute(AttributeTypeAndValue keySpec) {
        if (keySpec.getType().equals(CMPObjectIdentifiers.id_regCtrl_rsaKeyLen)) {
            return new Attribute(PKCSObjectIdentifiers.rsaEncryption, new DERSet(keySpec.getValue()));
        }
        AlgorithmIdentifier algorithm = AlgorithmIdentifier.getInstance(keySpec.getValue());
        return algorithm.getParameters() == null
                ? algorithm.getAlgorithm()
                : new Attribute(algorithm.getAlgorithm(), new DERSet(algorithm.getParameters()));
    }

    /** Converts a csrattrs entry, which is an algorithm alone or with its curve or key size. */
    private static AttributeTypeAndValue keySpec(ASN1Encodable csrAttribute) {
        if (csrAttribute instanceof ASN1ObjectIdentifier algorithm) {
            return new AttributeTypeAndValue(CMPObjectIdentifiers.id_regCtrl_algId, new AlgorithmIdentifier(algorithm));
        }
        Attribute attribute = Attribute.getInstance(csrAttribute);
        ASN1Encodable value = attribute.getAttributeValues()[0];
        return attribute.getAttrType().equals(PKCSObjectIdentifiers.rsaEncryption)
                ? new AttributeTypeAndValue(CMPObjectIdentifiers.id_regCtrl_rsaKeyLen, value)
                : new AttributeTypeAndValue(
                        CMPObjectIdentifiers.id_regCtrl_algId, new AlgorithmIdentifier(attribute.getAttrType(), value));
    }
}
