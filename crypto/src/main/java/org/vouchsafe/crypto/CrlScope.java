package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.IssuingDistributionPoint;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** The scope of a partitioned CRL: which of the CA's certificates it covers (RFC 5280 sections 5.2.5 and 6.3.3 (b)). */
final class CrlScope {
    private static final int MAX_BYTES = 4096;

    /** Kept in encoded form, so that a CRL uses no more memory than {@link Crl#length} suggests. */
    private final Bytes encoded;

    /** From the value of the issuing distribution point extension. */
    CrlScope(Bytes encoded) {
        if (encoded.length() > MAX_BYTES) {
            throw new MalformedException("the CRL's distribution point is longer than " + MAX_BYTES + " bytes");
        }
        this.encoded = encoded;
    }

    /** Whether a certificate that is in scope and not listed might be revoked all the same. */
    boolean isIncomplete() {
        IssuingDistributionPoint part = parsed();
        return part.isIndirectCRL() || part.onlyContainsAttributeCerts() || part.getOnlySomeReasons() != null;
    }

    /** Whether the certificate is in scope. The caller has checked that it has the same issuer as the CRL. */
    boolean includes(Cert certificate) {
        IssuingDistributionPoint part = parsed();
        if (certificate.isCa() ? part.onlyContainsUserCerts() : part.onlyContainsCACerts()) {
            return false;
        }
        if (part.getDistributionPoint() == null) {
            return true;
        }
        List<GeneralName> points = pointsOf(certificate);
        return names(part.getDistributionPoint(), certificate.issuer())
                .anyMatch(name -> points.stream().anyMatch(point -> isSame(name, point)));
    }

    private IssuingDistributionPoint parsed() {
        return Der.read(encoded, "an issuing distribution point", IssuingDistributionPoint::getInstance);
    }

    /**
     * The issuer's name counts as an additional distribution point of every certificate (RFC 5280 section 6.3.3, last
     * paragraph).
     */
    private static List<GeneralName> pointsOf(Cert certificate) {
        Name issuer = certificate.issuer();
        List<GeneralName> points = new ArrayList<>(List.of(new GeneralName(issuer.structure())));
        certificate
                .extension(Extension.cRLDistributionPoints)
                .ifPresent(value -> points.addAll(Der.read(
                        value,
                        "CRL distribution points",
                        parsed -> Stream.of(CRLDistPoint.getInstance(parsed).getDistributionPoints())
                                .filter(point -> point.getDistributionPoint() != null && isDirect(point, issuer))
                                .flatMap(point -> names(point.getDistributionPoint(), issuer))
                                .toList())));
        return points;
    }

    private static boolean isDirect(DistributionPoint point, Name issuer) {
        return point.getCRLIssuer() == null
                || Stream.of(point.getCRLIssuer().getNames())
                        .anyMatch(name -> isSame(name, new GeneralName(issuer.structure())));
    }

    private static Stream<GeneralName> names(DistributionPointName point, Name issuer) {
        if (point.getName() instanceof GeneralNames full) {
            return Stream.of(full.getNames());
        }
        RDN[] above = issuer.structure().getRDNs();
        RDN[] whole = Arrays.copyOf(above, above.length + 1);
        whole[above.length] = RDN.getInstance(point.getName());
        return Stream.of(new GeneralName(new X500Name(whole)));
    }

    private static boolean isSame(GeneralName one, GeneralName other) {
        if (one.getTagNo() == GeneralName.directoryName && other.getTagNo() == GeneralName.directoryName) {
            return Name.parse(Der.write(one.getName())).equals(Name.parse(Der.write(other.getName())));
        }
        return one.equals(other);
    }
}
