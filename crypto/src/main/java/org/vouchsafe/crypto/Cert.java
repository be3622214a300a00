package org.vouchsafe.crypto;

import java.io.ByteArrayInputStream;
import java.math.BigInteger;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** An X.509 certificate that has been parsed but not verified. Two certificates are equal if their encodings are. */
public final class Cert {
    static final ASN1ObjectIdentifier MASA_URI = new ASN1ObjectIdentifier("1.3.6.1.5.5.7.1.32");
    private static final ASN1ObjectIdentifier PRE_STANDARD_MASA_URI = new ASN1ObjectIdentifier("1.3.6.1.4.1.46930.2");

    private static final int MAX_REMEMBERED = 1000;
    private static final int MAX_REMEMBERED_BYTES = 4096;
    /**
     * A cache of parsed CA and registrar certificates, which recur in many requests. Only the parsing is cached: trust
     * is decided on every use.
     */
    private static final Map<Bytes, Cert> RECENT = new ConcurrentHashMap<>();

    private final Bytes der;
    private final Certificate structure;
    private final VerifyingKey key;
    private final Name subject;
    private final Name issuer;
    private final Instant notBefore;
    private final Instant notAfter;
    private final Optional<X509Signature> algorithm;
    private final Optional<BasicConstraints> basicConstraints;
    private final Optional<KeyUsage> keyUsage;
    private final List<String> purposes;
    private final Optional<Bytes> subjectKeyId;

    private final boolean selfIssued;
    /**
     * A key that is known to verify this certificate's signature. Caching it is safe, because neither expiry nor
     * revocation changes that fact.
     */
    private volatile @Nullable VerifyingKey signedBy;

    /** Parses every field that a check relies on here, inside {@link Der#read}, so that no accessor can fail later. */
    private Cert(Bytes der, Certificate structure) {
        this.der = der;
        this.structure = structure;
        key = new VerifyingKey(structure.getSubjectPublicKeyInfo());
        subject = new Name(structure.getSubject());
        issuer = new Name(structure.getIssuer());
        selfIssued = subject.equals(issuer);
        notBefore = CertFields.instant(structure.getStartDate());
        notAfter = CertFields.instant(structure.getEndDate());
        algorithm = X509Signature.of(structure.getTBSCertificate().getSignature());
        basicConstraints = parsed(Extension.basicConstraints).map(BasicConstraints::getInstance);
        keyUsage = parsed(Extension.keyUsage).map(KeyUsage::getInstance);
        purposes = parsed(Extension.extendedKeyUsage).map(ExtendedKeyUsage::getInstance).stream()
                .flatMap(usage -> Stream.of(usage.getUsages()))
                .map(KeyPurposeId::getId)
                .toList();
        subjectKeyId = parsed(Extension.subjectKeyIdentifier)
                .map(value -> Bytes.of(ASN1OctetString.getInstance(value).getOctets()));
    }

    public static Cert parse(Bytes der) {
        Cert known = RECENT.get(der);
        if (known != null) {
            return known;
        }
        Cert parsed = Der.read(der, "an X.509 certificate", value -> new Cert(der, Certificate.getInstance(value)));
        if ((parsed.isCa() || parsed.hasPurpose(KeyPurpose.CMC_RA)) && der.length() <= MAX_REMEMBERED_BYTES) {
            if (RECENT.size() >= MAX_REMEMBERED) {
                RECENT.clear();
            }
            RECENT.put(der, parsed);
        }
        return parsed;
    }

    public static Cert of(X509Certificate certificate) {
        try {
            return parse(Bytes.of(certificate.getEncoded()));
        } catch (CertificateException e) {
            throw new MalformedException("not an X.509 certificate", e);
        }
    }

    public Bytes der() {
        return der;
    }

    public String pem() {
        return Pem.encode("CERTIFICATE", der);
    }

    /** The certificate as a Bouncy Castle structure, for code that builds other ASN.1 structures. */
    public Certificate structure() {
        return structure;
    }

    public X509Certificate toJca() {
        try {
            return (X509Certificate) CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(der.toArray()));
        } catch (CertificateException e) {
            throw new MalformedException("this JVM cannot read the certificate " + this, e);
        }
    }

    public VerifyingKey key() {
        return key;
    }

    public Name subject() {
        return subject;
    }

    public Name issuer() {
        return issuer;
    }

    /** The certificate's serial number. For the device's serial number, see {@link Name#serialNumber}. */
    public BigInteger number() {
        return structure.getSerialNumber().getValue();
    }

    public Instant notBefore() {
        return notBefore;
    }

    public Instant notAfter() {
        return notAfter;
    }

    public boolean isValidAt(Instant time) {
        return !time.isBefore(notBefore) && !time.isAfter(notAfter);
    }

    public boolean isCa() {
        return basicConstraints.map(BasicConstraints::isCA).orElse(false);
    }

    /** Whether this is a CA certificate whose key usage allows signing both certificates and CRLs. */
    public boolean maySignCertificatesAndCrls() {
        return isCa() && permits(KeyUsage.keyCertSign | KeyUsage.cRLSign);
    }

    public boolean isSelfIssued() {
        return selfIssued;
    }

    /**
     * Whether the other certificate's subject is this certificate's issuer, and its key verifies the signature. Nothing
     * else is checked, such as validity dates or CA constraints.
     */
    public boolean isSignedBy(Cert other) {
        if (!issuer.equals(other.subject)) {
            return false;
        } else if (other.key.equals(signedBy)) {
            return true;
        }
        boolean verified = algorithm.isPresent()
                && structure.getSignature().getPadBits() == 0
                && structure
                        .getSignatureAlgorithm()
                        .equals(structure.getTBSCertificate().getSignature())
                && algorithm
                        .get()
                        .isBy(
                                other.key,
                                Tlv.of(der).children(Tlv.SEQUENCE, 3, 3).get(0).encoded(),
                                Bytes.of(structure.getSignature().getOctets()));
        if (verified) {
            signedBy = other.key;
        }
        return verified;
    }

    /**
     * The algorithm that the issuer signed with, or empty if that algorithm is {@linkplain #refusedAlgorithm refused}.
     */
    public Optional<SignatureAlgorithm> signatureAlgorithm() {
        return algorithm.map(X509Signature::algorithm);
    }

    /**
     * If the signature algorithm is not accepted, its name and the reason, such as "SHA-1, which is too weak".
     * Otherwise empty.
     */
    public Optional<String> refusedAlgorithm() {
        return algorithm.isPresent()
                ? Optional.empty()
                : Optional.of(
                        X509Signature.refused(structure.getTBSCertificate().getSignature()));
    }

    /** Whether the extended key usage explicitly lists this purpose. */
    public boolean hasPurpose(KeyPurpose purpose) {
        return purposes.contains(purpose.oid());
    }

    /** The object identifiers in the extended key usage. */
    public List<String> purposes() {
        return purposes;
    }

    /** The subject key identifier extension. The issuer can put any value there, so it is no proof of identity. */
    public Optional<Bytes> subjectKeyId() {
        return subjectKeyId;
    }

    /** The DER AuthorityKeyIdentifier. */
    public Optional<Bytes> authorityKeyIdentifier() {
        return extension(Extension.authorityKeyIdentifier);
    }

    /** The DNS names and IP addresses among its subject alternative names. */
    public List<String> hosts() {
        try {
            return Stream.ofNullable(toJca().getSubjectAlternativeNames())
                    .flatMap(Collection::stream)
                    .filter(name ->
                            Set.of(GeneralName.dNSName, GeneralName.iPAddress).contains(name.get(0)))
                    .map(name -> (String) name.get(1))
                    .toList();
        } catch (CertificateException e) {
            throw new MalformedException("the alternative names of " + this + " cannot be read", e);
        }
    }

    /**
     * The MASA URI extension as written (RFC 8995 section 2.3.2): either an authority (host and port) or a complete
     * URI.
     */
    public Optional<String> masaUri() {
        return extension(MASA_URI).or(() -> extension(PRE_STANDARD_MASA_URI)).map(CertFields::masaUri);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Cert that && der.equals(that.der);
    }

    @Override
    public int hashCode() {
        return der.hashCode();
    }

    /** The subject, quoted and safe to print. */
    @Override
    public String toString() {
        return SafeText.quoted(subject.toString());
    }

    /** An absent key usage extension permits everything. */
    boolean permits(int keyUsageBit) {
        return keyUsage.map(usage -> usage.hasUsages(keyUsageBit)).orElse(true);
    }

    Optional<BigInteger> pathLengthLimit() {
        return basicConstraints.map(BasicConstraints::getPathLenConstraint);
    }

    List<ASN1ObjectIdentifier> criticalExtensions() {
        Extensions all = structure.getTBSCertificate().getExtensions();
        return all == null ? List.of() : List.of(all.getCriticalExtensionOIDs());
    }

    Optional<Bytes> extension(ASN1ObjectIdentifier oid) {
        return Optional.ofNullable(
                        Extensions.getExtension(structure.getTBSCertificate().getExtensions(), oid))
                .map(found -> Bytes.of(found.getExtnValue().getOctets()));
    }

    private Optional<ASN1Primitive> parsed(ASN1ObjectIdentifier oid) {
        return extension(oid).map(value -> Der.read(value, "a certificate extension", Function.identity()));
    }
}
