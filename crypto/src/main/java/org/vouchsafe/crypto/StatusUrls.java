package org.vouchsafe.crypto;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1IA5String;
import org.bouncycastle.asn1.x509.AccessDescription;
import org.bouncycastle.asn1.x509.AuthorityInformationAccess;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;

/**
 * The CRL and OCSP URLs in a certificate. The certificate's issuer chose them, so treat them as untrusted input before
 * fetching one.
 */
public final class StatusUrls {
    private StatusUrls() {}

    public static List<String> crls(Cert certificate) {
        return certificate
                .extension(Extension.cRLDistributionPoints)
                .map(value -> Der.read(
                        value,
                        "CRL distribution points",
                        parsed -> Stream.of(CRLDistPoint.getInstance(parsed).getDistributionPoints())
                                .map(DistributionPoint::getDistributionPoint)
                                .filter(Objects::nonNull)
                                .flatMap(name -> of(name).stream())
                                .toList()))
                .orElse(List.of());
    }

    public static List<String> ocsp(Cert certificate) {
        return certificate
                .extension(Extension.authorityInfoAccess)
                .map(value -> Der.read(
                        value,
                        "authority information access",
                        parsed -> urls(Stream.of(AuthorityInformationAccess.getInstance(parsed)
                                        .getAccessDescriptions())
                                .filter(access -> access.getAccessMethod().equals(AccessDescription.id_ad_ocsp))
                                .map(AccessDescription::getAccessLocation))))
                .orElse(List.of());
    }

    private static List<String> of(DistributionPointName name) {
        return name.getName() instanceof GeneralNames names ? urls(Stream.of(names.getNames())) : List.of();
    }

    private static List<String> urls(Stream<GeneralName> names) {
        return names.filter(name -> name.getTagNo() == GeneralName.uniformResourceIdentifier)
                .map(name -> ASN1IA5String.getInstance(name.getName()).getString())
                .toList();
    }
}
