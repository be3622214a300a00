package org.vouchsafe.crypto;

import java.net.URI;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERIA5String;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERTaggedObject;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x509.AccessDescription;
import org.bouncycastle.asn1.x509.AuthorityInformationAccess;
import org.bouncycastle.asn1.x509.CRLDistPoint;
import org.bouncycastle.asn1.x509.CertificatePolicies;
import org.bouncycastle.asn1.x509.DistributionPoint;
import org.bouncycastle.asn1.x509.DistributionPointName;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.PolicyInformation;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** An extension to put in a certificate, with its value in DER. */
public record CertExtension(String oid, boolean critical, Bytes value) {
    private static final ASN1ObjectIdentifier USER_PRINCIPAL_NAME = new ASN1ObjectIdentifier("1.3.6.1.4.1.311.20.2.3");

    /** The key usages that an end entity can have. */
    public enum Usage {
        DIGITAL_SIGNATURE(KeyUsage.digitalSignature),
        NON_REPUDIATION(KeyUsage.nonRepudiation),
        KEY_ENCIPHERMENT(KeyUsage.keyEncipherment),
        KEY_AGREEMENT(KeyUsage.keyAgreement);

        private final int bit;

        Usage(int bit) {
            this.bit = bit;
        }
    }

    /** A subject alternative name. The value must be ASCII, except for a user principal name (UPN). */
    public record AltName(Type type, String value) {
        public enum Type {
            DNS,
            URI,
            EMAIL,
            UPN
        }

        private GeneralName structure() {
            return switch (type) {
                case DNS -> new GeneralName(GeneralName.dNSName, new DERIA5String(value, true));
                case URI -> new GeneralName(GeneralName.uniformResourceIdentifier, new DERIA5String(value, true));
                case EMAIL -> new GeneralName(GeneralName.rfc822Name, new DERIA5String(value, true));
                case UPN ->
                    new GeneralName(GeneralName.otherName, new DERSequence(new ASN1Encodable[] {
                        USER_PRINCIPAL_NAME, new DERTaggedObject(true, 0, new DERUTF8String(value))
                    }));
            };
        }
    }

    public static CertExtension keyUsage(Collection<Usage> usages) {
        return of(
                Extension.keyUsage,
                true,
                new KeyUsage(usages.stream().mapToInt(usage -> usage.bit).reduce(0, (a, b) -> a | b)));
    }

    /** The extended key usage, from object identifiers. */
    public static CertExtension purposes(List<String> oids) {
        return of(
                Extension.extendedKeyUsage,
                false,
                new ExtendedKeyUsage(oids.stream()
                        .map(oid -> KeyPurposeId.getInstance(new ASN1ObjectIdentifier(oid)))
                        .toArray(KeyPurposeId[]::new)));
    }

    public static CertExtension policies(List<String> oids) {
        return of(
                Extension.certificatePolicies,
                false,
                new CertificatePolicies(oids.stream()
                        .map(oid -> new PolicyInformation(new ASN1ObjectIdentifier(oid)))
                        .toArray(PolicyInformation[]::new)));
    }

    public static CertExtension altNames(List<AltName> names) {
        return of(
                Extension.subjectAlternativeName,
                false,
                new GeneralNames(names.stream().map(AltName::structure).toArray(GeneralName[]::new)));
    }

    /** A CRL distribution points extension with this URL. */
    public static CertExtension crl(URI url) {
        return of(Extension.cRLDistributionPoints, false, new CRLDistPoint(new DistributionPoint[] {
            new DistributionPoint(pointNamed(List.of(url)), null, null)
        }));
    }

    /** An authority information access extension with the URL of an OCSP responder. */
    public static CertExtension ocsp(URI url) {
        return of(
                Extension.authorityInfoAccess,
                false,
                new AuthorityInformationAccess(AccessDescription.id_ad_ocsp, uri(url)));
    }

    public static CertExtension subjectKeyId(Bytes id) {
        return of(Extension.subjectKeyIdentifier, false, new SubjectKeyIdentifier(id.toArray()));
    }

    /**
     * The basic constraints and name constraints of a CA certificate, for copying into another certificate for the same
     * CA.
     */
    public static List<CertExtension> constraintsOf(Cert ca) {
        return Stream.of(Extension.basicConstraints, Extension.nameConstraints)
                .flatMap(oid -> ca.extension(oid).map(value -> new CertExtension(oid.getId(), true, value)).stream())
                .toList();
    }

    /**
     * Returns the text if it is an object identifier in dotted form, and otherwise throws a {@link MalformedException}.
     */
    public static String requireOid(String text) {
        if (ASN1ObjectIdentifier.tryFromID(text) == null) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not an object identifier, such as 1.3.6.1.4.1.32473.1");
        }
        return text;
    }

    static DistributionPointName pointNamed(List<URI> urls) {
        return new DistributionPointName(
                new GeneralNames(urls.stream().map(CertExtension::uri).toArray(GeneralName[]::new)));
    }

    private static GeneralName uri(URI url) {
        return new GeneralName(GeneralName.uniformResourceIdentifier, url.toASCIIString());
    }

    private static CertExtension of(ASN1ObjectIdentifier oid, boolean critical, ASN1Encodable value) {
        return new CertExtension(oid.getId(), critical, Der.write(value));
    }
}
