package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.time.Instant;
import java.util.Collections;
import java.util.Date;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.CertificateList;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.IssuingDistributionPoint;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.TBSCertList;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V2TBSCertListGenerator;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** A complete certificate revocation list (RFC 5280 section 5) that has been read but not trusted. */
public final class Crl {
    private final Name issuer;
    private final Instant thisUpdate;
    private final Optional<Instant> nextUpdate;
    private final Set<BigInteger> revoked = new HashSet<>();
    private final Optional<SignatureAlgorithm> algorithm;
    private final Bytes signed;
    private final Bytes signature;
    private final Optional<IssuingDistributionPoint> scope;

    private Crl(CertificateList list) {
        TBSCertList body = list.getTBSCertList();
        issuer = new Name(body.getIssuer());
        thisUpdate = body.getThisUpdate().getDate().toInstant();
        nextUpdate = Optional.ofNullable(body.getNextUpdate())
                .map(time -> time.getDate().toInstant());
        Stream.of(body.getRevokedCertificates())
                .forEach(entry -> revoked.add(entry.getUserCertificate().getValue()));
        algorithm = SignatureAlgorithm.of(body.getSignature());
        signed = Der.write(body);
        signature = Bytes.of(list.getSignature().getOctets());
        Optional<Extensions> extensions = Optional.ofNullable(body.getExtensions());
        scope = extensions
                .map(all -> all.getExtensionParsedValue(Extension.issuingDistributionPoint))
                .map(IssuingDistributionPoint::getInstance);
        boolean partial = scope.filter(
                        it -> it.isIndirectCRL() || it.onlyContainsAttributeCerts() || it.getOnlySomeReasons() != null)
                .isPresent();
        if (partial
                || extensions.stream()
                        .flatMap(all -> Stream.of(all.getCriticalExtensionOIDs()))
                        .anyMatch(oid -> !oid.equals(Extension.issuingDistributionPoint))) {
            throw new MalformedException(
                    "the CRL is a delta, indirect or for some reasons only, or has an unknown critical extension");
        }
    }

    /** One revoked certificate. */
    public record Entry(BigInteger number, Instant time) {}

    /** Reads DER or PEM. */
    public static Crl read(Bytes encoded) {
        Bytes der = encoded.length() > 0 && encoded.at(0) == 0x30
                ? encoded
                : Pem.decode(TextFiles.decode(encoded)).stream()
                        .filter(block -> block.label().endsWith("CRL"))
                        .findFirst()
                        .orElseThrow(() -> new MalformedException("not a CRL in DER or PEM"))
                        .content();
        return Der.read(der, "a CRL", value -> new Crl(CertificateList.getInstance(value)));
    }

    /** A list in DER, numbered by its time. */
    public static Bytes create(Credential ca, List<Entry> entries, Instant now, Instant next) {
        Cert authority = ca.certificate();
        V2TBSCertListGenerator body = new V2TBSCertListGenerator();
        body.setSignature(ca.key().algorithmIdentifier());
        body.setIssuer(authority.subject().structure());
        body.setThisUpdate(time(now));
        body.setNextUpdate(time(next));
        entries.forEach(entry -> body.addCRLEntry(new ASN1Integer(entry.number), time(entry.time), 0));
        byte[] keyId =
                authority.subjectKeyId().orElseGet(authority.key()::keyId).toArray();
        body.setExtensions(new Extensions(new Extension[] {
            new Extension(
                    Extension.authorityKeyIdentifier,
                    false,
                    Der.write(new AuthorityKeyIdentifier(keyId)).toArray()),
            new Extension(
                    Extension.cRLNumber,
                    false,
                    Der.write(new ASN1Integer(now.toEpochMilli())).toArray())
        }));
        TBSCertList list = body.generateTBSCertList();
        return Der.write(new DERSequence(new ASN1Encodable[] {
            list,
            ca.key().algorithmIdentifier(),
            new DERBitString(ca.key().sign(Der.write(list)).toArray())
        }));
    }

    /** Whether this CA signed the list, and may. */
    public boolean isSignedBy(Cert ca) {
        return issuer.equals(ca.subject())
                && ca.permits(KeyUsage.cRLSign)
                && algorithm
                        .filter(named -> ca.key().verifies(named, signed, signature))
                        .isPresent();
    }

    /** Whether the list, which may be one part of its CA's, is the part that speaks of this certificate. */
    public boolean covers(Cert certificate) {
        return issuer.equals(certificate.issuer())
                && scope.map(part -> !(certificate.isCa() ? part.onlyContainsUserCerts() : part.onlyContainsCACerts())
                                && (part.getDistributionPoint() == null
                                        || !Collections.disjoint(
                                                StatusUrls.of(part.getDistributionPoint()),
                                                StatusUrls.crls(certificate))))
                        .orElse(true);
    }

    public boolean lists(Cert certificate) {
        return revoked.contains(certificate.number());
    }

    public Instant thisUpdate() {
        return thisUpdate;
    }

    public Optional<Instant> nextUpdate() {
        return nextUpdate;
    }

    public int size() {
        return revoked.size();
    }

    /** About how many bytes it has, which may be many even with no entry. */
    public int length() {
        return signed.length() + signature.length();
    }

    private static Time time(Instant instant) {
        return new Time(Date.from(instant), Locale.ROOT);
    }
}
