package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1Null;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERGeneralizedTime;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.ocsp.BasicOCSPResponse;
import org.bouncycastle.asn1.ocsp.CertID;
import org.bouncycastle.asn1.ocsp.CertStatus;
import org.bouncycastle.asn1.ocsp.OCSPObjectIdentifiers;
import org.bouncycastle.asn1.ocsp.OCSPRequest;
import org.bouncycastle.asn1.ocsp.OCSPResponse;
import org.bouncycastle.asn1.ocsp.OCSPResponseStatus;
import org.bouncycastle.asn1.ocsp.Request;
import org.bouncycastle.asn1.ocsp.ResponderID;
import org.bouncycastle.asn1.ocsp.ResponseBytes;
import org.bouncycastle.asn1.ocsp.ResponseData;
import org.bouncycastle.asn1.ocsp.RevokedInfo;
import org.bouncycastle.asn1.ocsp.SingleResponse;
import org.bouncycastle.asn1.ocsp.TBSRequest;
import org.bouncycastle.asn1.oiw.OIWObjectIdentifiers;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * An OCSP request as received by a responder, with methods to create the response (RFC 6960). A signature on the
 * request is ignored.
 */
public final class OcspQuery {
    public static final int MAX_BYTES = 16 * 1024;

    /**
     * The extensions of a delegated responder's certificate: the OCSP signing purpose, and id-pkix-ocsp-nocheck, which
     * tells clients not to check that certificate's own status (RFC 6960 section 4.2.2.2).
     */
    public static final List<CertExtension> RESPONDER_EXTENSIONS = List.of(
            CertExtension.purposes(List.of(Ocsp.OCSP_SIGNING)),
            new CertExtension(OCSPObjectIdentifiers.id_pkix_ocsp_nocheck.getId(), false, Der.write(DERNull.INSTANCE)));

    private static final int MOST_CERTIFICATES = 16;
    private static final int LONGEST_NUMBER_BITS = 512;
    private static final int LONGEST_NONCE = 128;
    private static final Map<ASN1ObjectIdentifier, String> HASHES = Map.of(
            OIWObjectIdentifiers.idSHA1, "SHA-1",
            NISTObjectIdentifiers.id_sha256, "SHA-256",
            NISTObjectIdentifiers.id_sha384, "SHA-384",
            NISTObjectIdentifiers.id_sha512, "SHA-512");
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMddHHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    private final List<CertID> asked;
    private final Optional<Extension> nonce;

    private OcspQuery(TBSRequest request) {
        int count = request.getRequestList().size();
        if (!request.getVersion().hasValue(0) || count == 0 || count > MOST_CERTIFICATES) {
            throw new MalformedException(
                    "an OCSP request must have version 1 and list 1 to " + MOST_CERTIFICATES + " certificates");
        }
        asked = Stream.of(request.getRequestList().toArray())
                .map(each -> idIn(Request.getInstance(each)))
                .toList();
        requireUnderstood(request.getRequestExtensions());
        nonce = Optional.ofNullable(Extensions.getExtension(
                        request.getRequestExtensions(), OCSPObjectIdentifiers.id_pkix_ocsp_nonce))
                .map(OcspQuery::echoOf);
    }

    /** The status that a responder reports for one certificate. */
    public sealed interface Status {
        record Good() implements Status {}

        record Revoked(Instant time, RevocationReason reason) implements Status {}

        record Unknown() implements Status {}
    }

    /** The error responses, which contain no certificate status and are not signed (RFC 6960 section 2.3). */
    public enum Refusal {
        MALFORMED_REQUEST(OCSPResponseStatus.MALFORMED_REQUEST),
        TRY_LATER(OCSPResponseStatus.TRY_LATER),
        UNAUTHORIZED(OCSPResponseStatus.UNAUTHORIZED);

        private final int code;

        Refusal(int code) {
            this.code = code;
        }

        public Bytes der() {
            return Der.write(new OCSPResponse(new OCSPResponseStatus(code), null));
        }
    }

    /**
     * Parses a request. Throws a {@link MalformedException} unless the input is exactly one request within the limits.
     */
    public static OcspQuery read(Bytes der) {
        if (der.length() > MAX_BYTES) {
            throw new MalformedException("an OCSP request must not be larger than " + MAX_BYTES + " bytes");
        }
        return Der.read(
                der,
                "an OCSP request",
                value -> new OcspQuery(OCSPRequest.getInstance(value).getTbsRequest()));
    }

    public boolean hasNonce() {
        return nonce.isPresent();
    }

    /** Whether every certificate in the request has this CA as its issuer, by both name hash and key hash. */
    public boolean isFor(Cert ca) {
        return asked.stream().allMatch(id -> {
            String hash = HASHES.get(id.getHashAlgorithm().getAlgorithm());
            return hash != null
                    && ca.subject().der().digest(hash).equals(octets(id.getIssuerNameHash()))
                    && ca.key().bits().digest(hash).equals(octets(id.getIssuerKeyHash()));
        });
    }

    /**
     * Creates the signed response in DER, including the responder's certificate. {@code statuses} is called with each
     * serial number in the request.
     */
    public Bytes answer(Function<BigInteger, Status> statuses, Credential responder, Instant now, Instant next) {
        ASN1Encodable[] singles = asked.stream()
                .map(id -> new SingleResponse(
                        id, encode(statuses.apply(id.getSerialNumber().getValue())), time(now), time(next), (Extensions)
                                null))
                .toArray(ASN1Encodable[]::new);
        ResponseData data = new ResponseData(
                new ResponderID(
                        new DEROctetString(responder.certificate().key().keyId().toArray())),
                time(now),
                new DERSequence(singles),
                nonce.map(Extensions::new).orElse(null));
        BasicOCSPResponse basic = new BasicOCSPResponse(
                data,
                responder.key().algorithmIdentifier(),
                new DERBitString(responder.key().sign(Der.write(data)).toArray()),
                new DERSequence(responder.certificate().structure()));
        return Der.write(new OCSPResponse(
                new OCSPResponseStatus(OCSPResponseStatus.SUCCESSFUL),
                new ResponseBytes(
                        OCSPObjectIdentifiers.id_pkix_ocsp_basic,
                        new DEROctetString(Der.write(basic).toArray()))));
    }

    /** The CertID is repeated in the signed response, so it must not contain any extra data chosen by the sender. */
    private static CertID idIn(Request request) {
        requireUnderstood(request.getSingleRequestExtensions());
        CertID id = request.getReqCert();
        ASN1Encodable parameters = id.getHashAlgorithm().getParameters();
        if ((parameters != null && !(parameters instanceof ASN1Null))
                || id.getSerialNumber().getValue().bitLength() > LONGEST_NUMBER_BITS) {
            throw new MalformedException("a CertID has hash parameters, or a serial number that is too long");
        }
        return id;
    }

    private static void requireUnderstood(@Nullable Extensions extensions) {
        if (extensions != null
                && Stream.of(extensions.getCriticalExtensionOIDs())
                        .anyMatch(oid -> !oid.equals(OCSPObjectIdentifiers.id_pkix_ocsp_nonce))) {
            throw new MalformedException("the OCSP request has an unknown critical extension");
        }
    }

    /** RFC 9654 section 2.1. */
    private static Extension echoOf(Extension nonce) {
        int length = ASN1OctetString.getInstance(nonce.getParsedValue()).getOctetsLength();
        if (length == 0 || length > LONGEST_NONCE || nonce.getExtnValue().getOctetsLength() > length + 3) {
            throw new MalformedException("an OCSP nonce must have 1 to " + LONGEST_NONCE + " bytes");
        }
        return new Extension(nonce.getExtnId(), false, nonce.getExtnValue());
    }

    private static CertStatus encode(Status status) {
        if (status instanceof Status.Revoked revoked) {
            // RFC 5280 section 5.3.1 prefers omitting the reason to giving "unspecified".
            return new CertStatus(new RevokedInfo(
                    time(revoked.time),
                    revoked.reason == RevocationReason.UNSPECIFIED ? null : CRLReason.lookup(revoked.reason.code())));
        }
        return status instanceof Status.Good ? new CertStatus() : new CertStatus(2, DERNull.INSTANCE);
    }

    private static Bytes octets(ASN1OctetString value) {
        return Bytes.of(value.getOctets());
    }

    /** In whole seconds (RFC 5019 section 2.2.4). */
    private static ASN1GeneralizedTime time(Instant instant) {
        return new DERGeneralizedTime(TIME.format(instant));
    }
}
