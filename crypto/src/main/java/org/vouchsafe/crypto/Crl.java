package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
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

/** A complete certificate revocation list (RFC 5280 section 5) that has been parsed but not verified. */
public final class Crl {
    /** Detects DER or UTF-16 that was appended to a PEM file. It would otherwise be skipped as a comment. */
    private static final Pattern BINARY = Pattern.compile("[\\x00-\\x08]");

    private static final Pattern PEM_END = Pattern.compile("-----END ");

    /**
     * Parsed ASN.1 can take fifty times its encoded size in memory. Entries are therefore parsed one at a time, and
     * this limit applies to each entry and to the rest of the CRL.
     */
    private static final int MAX_PART_BYTES = 64 * 1024;

    private static final int MAX_LISTS = 10_000;

    private final Name issuer;
    private final Instant thisUpdate;
    private final Optional<Instant> nextUpdate;

    /**
     * Sorted 64-bit hashes of the revoked serial numbers, which take a tenth of the memory. A collision (a chance of
     * one in 2^64) would fail closed.
     */
    private final long[] revoked;

    private final Optional<X509Signature> algorithm;
    private final Bytes signed;
    private final Bytes signature;
    private final Optional<Bytes> authorityKeyId;
    private final Optional<CrlScope> scope;

    private Crl(CertificateList list, Bytes signed, Optional<Tlv> entries) {
        TBSCertList body = list.getTBSCertList();
        issuer = new Name(body.getIssuer());
        thisUpdate = body.getThisUpdate().getDate().toInstant();
        nextUpdate = Optional.ofNullable(body.getNextUpdate())
                .map(time -> time.getDate().toInstant());
        LongStream.Builder hashes = LongStream.builder();
        entries.ifPresent(all -> all.forEachChild(
                Tlv.SEQUENCE,
                entry -> hashes.add(hashOf(Der.read(
                        small(List.of(entry)).get(0),
                        "a CRL entry",
                        value -> TBSCertList.CRLEntry.getInstance(value)
                                .getUserCertificate()
                                .getValue())))));
        revoked = hashes.build().toArray();
        Arrays.sort(revoked);
        algorithm = X509Signature.of(body.getSignature());
        this.signed = signed;
        signature = Bytes.of(list.getSignature().getOctets());
        Optional<Extensions> extensions = Optional.ofNullable(body.getExtensions());
        authorityKeyId = extensions
                .map(AuthorityKeyIdentifier::fromExtensions)
                .map(AuthorityKeyIdentifier::getKeyIdentifierOctets)
                .map(Bytes::of);
        scope = extensions
                .map(all -> all.getExtension(Extension.issuingDistributionPoint))
                .map(point -> new CrlScope(Bytes.of(point.getExtnValue().getOctets())));
        if (scope.filter(CrlScope::isIncomplete).isPresent()
                || Extensions.getExtension(body.getExtensions(), Extension.deltaCRLIndicator) != null
                || extensions.stream()
                        .flatMap(all -> Stream.of(all.getCriticalExtensionOIDs()))
                        .anyMatch(oid -> !oid.equals(Extension.issuingDistributionPoint))) {
            throw new MalformedException("the CRL is not supported: it is a delta CRL or an indirect CRL,"
                    + " covers only some revocation reasons, or has an unknown critical extension");
        }
    }

    /** One revoked certificate. */
    public record Entry(BigInteger number, Instant time, RevocationReason reason) {
        public Entry(BigInteger number, Instant time) {
            this(number, time, RevocationReason.UNSPECIFIED);
        }
    }

    /**
     * Reads exactly one CRL in DER or PEM. Input with several is refused, because ignoring any of them could miss a
     * revocation.
     */
    public static Crl read(Bytes encoded) {
        List<Crl> all = readAll(encoded);
        if (all.size() > 1) {
            throw new MalformedException("there are " + all.size() + " CRLs where one is expected");
        }
        return all.get(0);
    }

    /** Reads one or more concatenated CRLs in DER or PEM. If any of them is unusable, the whole input is refused. */
    public static List<Crl> readAll(Bytes encoded) {
        List<Bytes> parts = encoded.length() > 0 && encoded.at(0) == Tlv.SEQUENCE ? List.of(encoded) : inPem(encoded);
        return parts.stream()
                .flatMap(part -> split(part).stream())
                .map(Crl::parse)
                .toList();
    }

    /** Creates a CRL in DER. Its CRL number is {@code now} in milliseconds since the epoch. */
    public static Bytes create(Credential ca, List<Entry> entries, Instant now, Instant next) {
        return create(ca, entries, List.of(), now, next);
    }

    /**
     * Creates a CRL that covers only the certificates with one of these distribution points. If {@code points} is
     * empty, it covers all of the CA's certificates.
     */
    public static Bytes create(Credential ca, List<Entry> entries, List<URI> points, Instant now, Instant next) {
        Cert authority = ca.certificate();
        V2TBSCertListGenerator body = new V2TBSCertListGenerator();
        body.setSignature(ca.key().algorithmIdentifier());
        body.setIssuer(authority.subject().structure());
        body.setThisUpdate(time(now));
        body.setNextUpdate(time(next));
        entries.forEach(
                entry -> body.addCRLEntry(new ASN1Integer(entry.number), time(entry.time), entry.reason.code()));
        byte[] keyId =
                authority.subjectKeyId().orElseGet(authority.key()::keyId).toArray();
        List<Extension> extensions = new ArrayList<>(List.of(
                new Extension(
                        Extension.authorityKeyIdentifier,
                        false,
                        Der.write(new AuthorityKeyIdentifier(keyId)).toArray()),
                new Extension(
                        Extension.cRLNumber,
                        false,
                        Der.write(new ASN1Integer(now.toEpochMilli())).toArray())));
        if (!points.isEmpty()) {
            IssuingDistributionPoint scope =
                    new IssuingDistributionPoint(CertExtension.pointNamed(points), true, false, null, false, false);
            extensions.add(new Extension(
                    Extension.issuingDistributionPoint, true, Der.write(scope).toArray()));
        }
        body.setExtensions(new Extensions(extensions.toArray(Extension[]::new)));
        TBSCertList list = body.generateTBSCertList();
        return Der.write(new DERSequence(new ASN1Encodable[] {
            list,
            ca.key().algorithmIdentifier(),
            new DERBitString(ca.key().sign(Der.write(list)).toArray())
        }));
    }

    /** Whether this CA signed the CRL, and has a key usage that allows signing CRLs. */
    public boolean isSignedBy(Cert ca) {
        return issuer.equals(ca.subject())
                && ca.permits(KeyUsage.cRLSign)
                && algorithm
                        .filter(named -> named.isBy(ca.key(), signed, signature))
                        .isPresent();
    }

    /**
     * Whether the certificate is within the scope of this CRL. A CA may partition its certificates among several CRLs.
     */
    public boolean covers(Cert certificate) {
        return issuer.equals(certificate.issuer())
                && scope.map(part -> part.includes(certificate)).orElse(true);
    }

    /**
     * Whether the certificate's serial number is listed. If the CRL is from the certificate's issuer, that means it is
     * revoked, even if {@link #covers} is false.
     */
    public boolean lists(Cert certificate) {
        return Arrays.binarySearch(revoked, hashOf(certificate.number())) >= 0;
    }

    public Name issuer() {
        return issuer;
    }

    /** The authority key identifier, which says which key signed the CRL when several CAs have the same name. */
    public Optional<Bytes> authorityKeyId() {
        return authorityKeyId;
    }

    public Instant thisUpdate() {
        return thisUpdate;
    }

    public Optional<Instant> nextUpdate() {
        return nextUpdate;
    }

    public int size() {
        return revoked.length;
    }

    /** The approximate encoded size in bytes. It can be large even if there are no entries. */
    public int length() {
        return signed.length() + signature.length();
    }

    private static long hashOf(BigInteger number) {
        return ByteBuffer.wrap(Bytes.of(number.toByteArray()).sha256().toArray())
                .getLong();
    }

    private static Crl parse(Tlv list) {
        List<Tlv> outer = partsOf(list, 3, 3);
        List<Tlv> body = new ArrayList<>(partsOf(outer.get(0), 3, 7));
        // The entries are the third SEQUENCE, after the algorithm and the issuer.
        Optional<Tlv> entries =
                body.stream().filter(part -> part.tag() == Tlv.SEQUENCE).skip(2).findFirst();
        entries.ifPresent(body::remove);
        if (body.stream().filter(part -> part.tag() == Tlv.SEQUENCE).count() != 2) {
            throw new MalformedException("not a CRL: the ASN.1 does not have the structure of a CRL");
        }
        List<Bytes> rest = new ArrayList<>(small(outer.subList(1, 3)));
        rest.add(0, Tlv.join(Tlv.SEQUENCE, small(body)));
        return Der.read(
                Tlv.join(Tlv.SEQUENCE, rest),
                "a CRL",
                value ->
                        new Crl(CertificateList.getInstance(value), outer.get(0).encoded(), entries));
    }

    private static List<Bytes> small(List<Tlv> parts) {
        if (parts.stream().mapToInt(Tlv::length).sum() > MAX_PART_BYTES) {
            throw new MalformedException("the CRL has an entry, a name, extensions or a signature of more than "
                    + MAX_PART_BYTES / 1024 + " KiB");
        }
        return parts.stream().map(Tlv::encoded).toList();
    }

    private static List<Tlv> partsOf(Tlv sequence, int least, int most) {
        try {
            return sequence.children(Tlv.SEQUENCE, least, most);
        } catch (MalformedException e) {
            throw e.within("not a CRL");
        }
    }

    private static List<Bytes> inPem(Bytes encoded) {
        String text = TextFiles.decode(encoded);
        List<Pem.Block> blocks = Pem.decode(text);
        List<Bytes> lists = blocks.stream()
                .filter(block -> block.label().endsWith("CRL"))
                .map(Pem.Block::content)
                .toList();
        if (lists.isEmpty()) {
            throw new MalformedException("not a CRL in DER or PEM");
        }
        if (BINARY.matcher(text).find() || PEM_END.matcher(text).results().count() != blocks.size()) {
            throw new MalformedException("the PEM CRLs are mixed with binary data, or a PEM block has no BEGIN line");
        }
        return lists;
    }

    private static List<Tlv> split(Bytes concatenated) {
        try {
            return Tlv.of(Tlv.join(Tlv.SEQUENCE, List.of(concatenated))).children(Tlv.SEQUENCE, 1, MAX_LISTS);
        } catch (MalformedException e) {
            throw e.within("not a CRL");
        }
    }

    private static Time time(Instant instant) {
        return new Time(Date.from(instant), Locale.ROOT);
    }
}
