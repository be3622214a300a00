package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Date;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERIA5String;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.util.IPAddress;
import org.vouchsafe.crypto.data.Bytes;

/** Creates certificates. Each one gets a random serial number, key identifiers, basic constraints and a key usage. */
public final class CertBuilder {
    /** The notAfter of a certificate that never expires (RFC 5280 section 4.1.2.5). */
    public static final Instant FOREVER = Instant.parse("9999-12-31T23:59:59Z");

    private static final Duration CLOCK_SKEW = Duration.ofHours(1);

    private final Name subject;
    private final Map<ASN1ObjectIdentifier, Extension> extensions = new LinkedHashMap<>();
    private final Set<ASN1ObjectIdentifier> omitted = new HashSet<>();
    private Instant notBefore;
    private Instant notAfter = FOREVER;

    /**
     * Starts an end-entity certificate that never expires. It is valid from an hour before {@code now}, to allow for
     * slow clocks.
     */
    public CertBuilder(Name subject, Instant now) {
        this.subject = subject;
        notBefore = now.minus(CLOCK_SKEW);
        put(Extension.basicConstraints, true, new BasicConstraints(false));
        put(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature));
    }

    public CertBuilder from(Instant start) {
        notBefore = start;
        return this;
    }

    public CertBuilder until(Instant end) {
        notAfter = end;
        return this;
    }

    /** Makes the certificate a CA certificate. */
    public CertBuilder ca() {
        put(Extension.basicConstraints, true, new BasicConstraints(true));
        return put(
                Extension.keyUsage,
                true,
                new KeyUsage(KeyUsage.digitalSignature | KeyUsage.keyCertSign | KeyUsage.cRLSign));
    }

    public CertBuilder purposes(KeyPurpose... purposes) {
        return with(
                CertExtension.purposes(Stream.of(purposes).map(KeyPurpose::oid).toList()));
    }

    /** Sets the three extended key usages that RFC 8995, with erratum 6649, requires of a registrar. */
    public CertBuilder registrar() {
        return purposes(KeyPurpose.CMC_RA, KeyPurpose.SERVER_AUTH, KeyPurpose.CLIENT_AUTH);
    }

    /** Sets DNS names and IP addresses as the subject alternative names. */
    public CertBuilder hosts(Collection<String> hosts) {
        GeneralName[] names = hosts.stream()
                .map(host ->
                        new GeneralName(IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName, host))
                .toArray(GeneralName[]::new);
        return put(Extension.subjectAlternativeName, false, new GeneralNames(names));
    }

    /** Sets the MASA URI extension of an IDevID (RFC 8995 section 2.3.2). The preferred form is {@code host:port}. */
    public CertBuilder masaUri(String authority) {
        return put(Cert.MASA_URI, false, new DERIA5String(authority, true));
    }

    /** Sets the CRL distribution point. */
    public CertBuilder crl(URI url) {
        return with(CertExtension.crl(url));
    }

    /** Sets an extension, replacing the builder's default for it. */
    public CertBuilder with(CertExtension extension) {
        return extension(extension.oid(), extension.critical(), extension.value());
    }

    /** Sets any extension from its DER value, replacing the builder's default for it. */
    public CertBuilder extension(String oid, boolean critical, Bytes value) {
        ASN1ObjectIdentifier id = new ASN1ObjectIdentifier(oid);
        extensions.put(id, new Extension(id, critical, value.toArray()));
        return this;
    }

    /** Omits an extension that the builder would otherwise add. */
    public CertBuilder without(String oid) {
        omitted.add(new ASN1ObjectIdentifier(oid));
        return this;
    }

    public Credential selfSigned(KeyType type) {
        SigningKey key = SigningKey.generate(type);
        return new Credential(
                key, List.of(sign(key.publicKey(), subject, key.publicKey().keyId(), key)));
    }

    /** Generates a key, and returns it with a certificate from the issuer. */
    public Credential issuedBy(Credential issuer, KeyType type) {
        return issuedBy(issuer, SigningKey.generate(type));
    }

    public Credential issuedBy(Credential issuer, SigningKey key) {
        return new Credential(
                key,
                Stream.concat(Stream.of(certify(key.publicKey(), issuer)), issuer.chain().stream())
                        .toList());
    }

    /** Issues a certificate for a public key whose private key is held elsewhere. */
    public Cert certify(VerifyingKey key, Credential issuer) {
        Cert ca = issuer.certificate();
        return sign(key, ca.subject(), ca.subjectKeyId().orElseGet(ca.key()::keyId), issuer.key());
    }

    private Cert sign(VerifyingKey key, Name issuer, Bytes issuerKeyId, SigningKey signer) {
        Map<ASN1ObjectIdentifier, Extension> all = new LinkedHashMap<>();
        all.put(
                Extension.subjectKeyIdentifier,
                of(
                        Extension.subjectKeyIdentifier,
                        false,
                        new SubjectKeyIdentifier(key.keyId().toArray())));
        all.put(
                Extension.authorityKeyIdentifier,
                of(Extension.authorityKeyIdentifier, false, new AuthorityKeyIdentifier(issuerKeyId.toArray())));
        all.putAll(extensions);
        all.keySet().removeAll(omitted);

        V3TBSCertificateGenerator tbs = new V3TBSCertificateGenerator();
        tbs.setSerialNumber(new ASN1Integer(
                new BigInteger(1, Bytes.random(16).toArray()).clearBit(127).setBit(126)));
        tbs.setSignature(signer.algorithmIdentifier());
        tbs.setIssuer(issuer.structure());
        tbs.setStartDate(time(notBefore));
        tbs.setEndDate(time(notAfter));
        tbs.setSubject(subject.structure());
        tbs.setSubjectPublicKeyInfo(SubjectPublicKeyInfo.getInstance(key.spki().toArray()));
        tbs.setExtensions(new Extensions(all.values().toArray(Extension[]::new)));
        TBSCertificate body = tbs.generateTBSCertificate();
        DERBitString signature = new DERBitString(signer.sign(Der.write(body)).toArray());
        return Cert.parse(Der.write(new Certificate(body, signer.algorithmIdentifier(), signature)));
    }

    private CertBuilder put(ASN1ObjectIdentifier oid, boolean critical, ASN1Encodable value) {
        extensions.put(oid, of(oid, critical, value));
        return this;
    }

    private static Extension of(ASN1ObjectIdentifier oid, boolean critical, ASN1Encodable value) {
        return new Extension(oid, critical, Der.write(value).toArray());
    }

    private static Time time(Instant instant) {
        return new Time(Date.from(instant), Locale.ROOT);
    }
}
