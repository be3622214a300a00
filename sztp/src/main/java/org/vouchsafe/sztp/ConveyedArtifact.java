package org.vouchsafe.sztp;

import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.envelope.Cms;
import org.vouchsafe.crypto.envelope.Envelope;
import org.vouchsafe.crypto.envelope.Seal;

/**
 * Conveyed information in its CMS wrapping (RFC 8572 section 3.1). Reading one verifies nothing.
 *
 * @param seal its signature, unless it is unsigned
 */
public record ConveyedArtifact(ContentType type, Bytes content, Optional<Seal> seal) {
    /** How the content is encoded. */
    public enum ContentType {
        JSON("1.2.840.113549.1.9.16.1.43"),
        XML("1.2.840.113549.1.9.16.1.42"),
        /** Plain data, which may be JSON or XML. */
        DATA("1.2.840.113549.1.7.1");

        private final String oid;

        ContentType(String oid) {
            this.oid = oid;
        }

        private static ContentType of(String oid) {
            return Stream.of(values())
                    .filter(type -> type.oid.equals(oid))
                    .findFirst()
                    .orElseThrow(() -> new MalformedException(
                            "the content type " + SafeText.quoted(oid) + " is not valid for conveyed information"));
        }

        private Bytes encode(ConveyedInformation information) {
            return (this == XML ? YangData.XML : YangData.JSON).write(information.document());
        }
    }

    public static Bytes unsigned(ConveyedInformation information, ContentType type) {
        return Der.write(new ContentInfo(
                new ASN1ObjectIdentifier(type.oid),
                new DEROctetString(type.encode(information).toArray())));
    }

    public static Bytes signed(ConveyedInformation information, ContentType type, Credential owner) {
        return Cms.sign(type.encode(information), type.oid, owner, false);
    }

    public static ConveyedArtifact read(Bytes encoded) {
        ContentInfo outer = Der.read(encoded, "conveyed information", ContentInfo::getInstance);
        if (outer.getContentType().equals(CMSObjectIdentifiers.signedData)) {
            Envelope signed = Cms.open(encoded);
            return new ConveyedArtifact(
                    ContentType.of(signed.contentType().orElseThrow()),
                    signed.payload(),
                    Optional.of(signed.seals().get(0)));
        }
        ContentType type = ContentType.of(outer.getContentType().getId());
        if (!(outer.getContent() instanceof ASN1OctetString octets)) {
            throw new MalformedException("unsigned conveyed information has to be one OCTET STRING");
        }
        return new ConveyedArtifact(type, Bytes.of(octets.getOctets()), Optional.empty());
    }

    public ConveyedInformation information() {
        YangData encoding = switch (type) {
            case JSON -> YangData.JSON;
            case XML -> YangData.XML;
            case DATA -> YangData.detect(content);
        };
        return ConveyedInformation.read(encoding.read(content));
    }
}
