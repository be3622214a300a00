package org.vouchsafe.sztp;

import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Set;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.cms.CMSObjectIdentifiers;
import org.bouncycastle.asn1.cms.ContentInfo;
import org.bouncycastle.asn1.cms.SignedData;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** SignedData that carries certificates and CRLs and nothing else: an owner certificate or a trust anchor (RFC 8572 section 3.2). */
public record CertificateBag(List<Cert> certificates, List<Bytes> crls) {
    public CertificateBag {
        certificates = List.copyOf(certificates);
        crls = List.copyOf(crls);
        if (certificates.isEmpty() || certificates.size() > PathBuilder.MAX_CARRIED) {
            throw new MalformedException(
                    "the CMS structure has to contain 1 to " + PathBuilder.MAX_CARRIED + " certificates");
        }
    }

    /** Some servers sign this structure. That signature proves nothing and is ignored. */
    public static CertificateBag read(Bytes encoded) {
        return Der.read(encoded, "a CMS message with certificates", value -> {
            ContentInfo outer = ContentInfo.getInstance(value);
            if (!outer.getContentType().equals(CMSObjectIdentifiers.signedData)) {
                throw new MalformedException("the certificates are not in a SignedData");
            }
            SignedData data = SignedData.getInstance(outer.getContent());
            return new CertificateBag(
                    each(data.getCertificates()).map(Cert::parse).toList(),
                    each(data.getCRLs()).toList());
        });
    }

    public Bytes encoded() {
        SignedData data = new SignedData(
                new DERSet(),
                new ContentInfo(CMSObjectIdentifiers.data, null),
                setOf(certificates.stream().map(Cert::der)),
                crls.isEmpty() ? null : setOf(crls.stream()),
                new DERSet());
        return Der.write(new ContentInfo(CMSObjectIdentifiers.signedData, data));
    }

    private static Stream<Bytes> each(@Nullable ASN1Set set) {
        return set == null ? Stream.empty() : Stream.of(set.toArray()).map(Der::write);
    }

    private static ASN1Set setOf(Stream<Bytes> encoded) {
        return new DERSet(encoded.map(der -> Der.read(der, "a certificate or a CRL", value -> value))
                .toArray(ASN1Encodable[]::new));
    }
}
