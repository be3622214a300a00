package org.vouchsafe.crypto;

import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.ocsp.BasicOCSPResponse;
import org.bouncycastle.asn1.ocsp.CertID;
import org.bouncycastle.asn1.ocsp.OCSPObjectIdentifiers;
import org.bouncycastle.asn1.ocsp.OCSPRequest;
import org.bouncycastle.asn1.ocsp.OCSPResponse;
import org.bouncycastle.asn1.ocsp.Request;
import org.bouncycastle.asn1.ocsp.ResponseBytes;
import org.bouncycastle.asn1.ocsp.SingleResponse;
import org.bouncycastle.asn1.ocsp.TBSRequest;
import org.bouncycastle.asn1.oiw.OIWObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Certificate;
import org.bouncycastle.asn1.x509.Extensions;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Creates the OCSP request for one certificate, and verifies the response (RFC 6960). */
public final class Ocsp {
    /** Parsed ASN.1 can take fifty times its encoded size in memory. */
    private static final int MAX_RESPONSE_BYTES = 256 * 1024;

    static final String OCSP_SIGNING = "1.3.6.1.5.5.7.3.9";
    private static final int GOOD = 0;
    private static final int REVOKED = 1;
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);
    private static final Duration WITHOUT_NEXT_UPDATE = Duration.ofDays(1);

    private Ocsp() {}

    /**
     * The status that a responder reported, and when its response expires. A revocation remains valid after that time.
     */
    public record Status(boolean revoked, Instant until) {}

    /** Creates a request in DER. It has no nonce, because most responders serve pre-signed responses. */
    public static Bytes request(Cert certificate, Cert issuer) {
        return Der.write(new OCSPRequest(
                new TBSRequest(null, new DERSequence(new Request(idOf(certificate, issuer), null)), (Extensions) null),
                null));
    }

    /**
     * Verifies a response, and returns the status in it.
     *
     * @throws MalformedException unless the issuer or its delegated responder states that the certificate is currently
     *     good, or has stated at any time that it is revoked
     */
    public static Status judge(Bytes response, Cert certificate, Cert issuer, Instant now) {
        if (response.length() > MAX_RESPONSE_BYTES) {
            throw new MalformedException("the OCSP response is larger than " + MAX_RESPONSE_BYTES / 1024 + " KiB");
        }
        return Der.read(response, "an OCSP response", value -> {
            ResponseBytes content = OCSPResponse.getInstance(value).getResponseBytes();
            if (content == null || !content.getResponseType().equals(OCSPObjectIdentifiers.id_pkix_ocsp_basic)) {
                throw new MalformedException("the OCSP responder did not return a certificate status");
            }
            BasicOCSPResponse basic =
                    BasicOCSPResponse.getInstance(content.getResponse().getOctets());
            requireAuthority(basic, issuer, now);
            SingleResponse single = Stream.of(
                            basic.getTbsResponseData().getResponses().toArray())
                    .map(SingleResponse::getInstance)
                    .filter(each -> isAbout(each.getCertID(), idOf(certificate, issuer)))
                    .findFirst()
                    .orElseThrow(() -> new MalformedException("the OCSP response is about another certificate"));
            return status(single, now);
        });
    }

    private static Status status(SingleResponse single, Instant now) {
        Instant from = instant(single.getThisUpdate());
        Instant until =
                single.getNextUpdate() == null ? from.plus(WITHOUT_NEXT_UPDATE) : instant(single.getNextUpdate());
        int status = single.getCertStatus().getTagNo();
        if (status == REVOKED) {
            return new Status(true, until);
        } else if (from.isAfter(now.plus(CLOCK_SKEW)) || !now.isBefore(until)) {
            throw new MalformedException("the OCSP response is not current");
        } else if (status != GOOD) {
            throw new MalformedException("the OCSP responder does not know the certificate");
        }
        return new Status(false, until);
    }

    private static void requireAuthority(BasicOCSPResponse basic, Cert issuer, Instant now) {
        Stream<Cert> delegates = Stream.ofNullable(basic.getCerts())
                .flatMap(all -> Stream.of(all.toArray()))
                .limit(PathBuilder.MAX_CARRIED)
                .map(each -> Cert.parse(Der.write(Certificate.getInstance(each))))
                .filter(each ->
                        each.purposes().contains(OCSP_SIGNING) && each.isValidAt(now) && each.isSignedBy(issuer));
        Bytes signed = Der.write(basic.getTbsResponseData());
        Bytes signature = Bytes.of(basic.getSignature().getOctets());
        X509Signature algorithm = X509Signature.of(basic.getSignatureAlgorithm())
                .orElseThrow(() -> new MalformedException(
                        "the OCSP response is signed with " + X509Signature.refused(basic.getSignatureAlgorithm())));
        if (Stream.concat(Stream.of(issuer), delegates)
                .noneMatch(each -> algorithm.isBy(each.key(), signed, signature))) {
            throw new MalformedException("the OCSP response is signed by neither the CA nor its responder");
        }
    }

    /**
     * SHA-1 only identifies the issuer here, and is the only hash that every responder supports (RFC 5019
     * section 2.1.1).
     */
    private static CertID idOf(Cert certificate, Cert issuer) {
        return new CertID(
                new AlgorithmIdentifier(OIWObjectIdentifiers.idSHA1, DERNull.INSTANCE),
                new DEROctetString(certificate.issuer().der().digest("SHA-1").toArray()),
                new DEROctetString(issuer.key().keyId().toArray()),
                new ASN1Integer(certificate.number()));
    }

    private static boolean isAbout(CertID answered, CertID asked) {
        return answered.getSerialNumber().equals(asked.getSerialNumber())
                && answered.getIssuerKeyHash().equals(asked.getIssuerKeyHash());
    }

    private static Instant instant(ASN1GeneralizedTime time) {
        try {
            return time.getDate().toInstant();
        } catch (ParseException e) {
            throw new MalformedException("the OCSP response has an unreadable time", e);
        }
    }
}
