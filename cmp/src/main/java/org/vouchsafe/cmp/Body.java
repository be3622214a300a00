package org.vouchsafe.cmp;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * PKIBody (RFC 9810 section 5.1.2), as far as the Lightweight CMP Profile uses it: with one request or response in each
 * message.
 */
public sealed interface Body
        permits CertificationRequest,
                Body.CertificationResponse,
                Body.Confirmation,
                Body.Acknowledgment,
                Body.PollRequest,
                Body.PollResponse,
                Body.RevocationRequest,
                Body.RevocationResponse,
                Body.GeneralRequest,
                Body.GeneralResponse,
                Body.ErrorReport {

    /** An ip, cp or kup. A cp is parsed as the response to a cr, although it may also be the response to a p10cr. */
    record CertificationResponse(
            Operation operation, int id, Status status, Optional<Cert> certificate, List<Cert> caPubs) implements Body {
        public CertificationResponse {
            caPubs = List.copyOf(caPubs);
        }

        /** A response without a certificate. */
        public static CertificationResponse of(Operation operation, Status status) {
            return new CertificationResponse(operation, operation.requestId(), status, Optional.empty(), List.of());
        }

        public boolean answers(Operation asked) {
            return operation.responseTag == asked.responseTag && asked.isIdentifiedBy(id);
        }
    }

    /**
     * A certConf. A certConf with no entry rejects the certificate, and is parsed as a rejection with an empty hash.
     *
     * @param hashAlgorithm the object identifier in hashAlg
     */
    record Confirmation(int id, Bytes hash, Optional<String> hashAlgorithm, Status status) implements Body {
        public static Confirmation of(int id, Cert certificate, Status status) {
            // If the signature algorithm is unsupported, the certificate is being rejected anyway, so any hash
            // algorithm will do.
            String digest = certificate
                    .signatureAlgorithm()
                    .map(SignatureAlgorithm::digestName)
                    .orElse("SHA-256");
            return new Confirmation(id, certificate.der().digest(digest), Optional.empty(), status);
        }

        /**
         * Whether the hash matches the certificate. It uses the hash algorithm of the certificate's signature, unless
         * hashAlg specifies another (RFC 9810 section 5.3.18).
         */
        public boolean isAbout(Cert certificate) {
            Optional<SignatureAlgorithm> hashing = hashAlgorithm.isEmpty()
                    ? certificate.signatureAlgorithm()
                    : SignatureAlgorithm.find(each -> each.digestOid().getId().equals(hashAlgorithm.get()));
            return hashing.filter(
                            each -> certificate.der().digest(each.digestName()).equals(hash))
                    .isPresent();
        }
    }

    /** A pkiconf. */
    record Acknowledgment() implements Body {}

    record PollRequest(int id) implements Body {}

    record PollResponse(int id, Duration checkAfter, String reason) implements Body {}

    /** An rr, with a CRLReason of RFC 5280 section 5.3.1. */
    record RevocationRequest(CertificateId certificate, int reason) implements Body {}

    record RevocationResponse(Status status) implements Body {}

    /** A genm, by the object identifier of what it asks for. */
    record GeneralRequest(String type) implements Body {
        public static final GeneralRequest CA_CERTIFICATES = new GeneralRequest("1.3.6.1.5.5.7.4.17");
        public static final GeneralRequest REQUEST_TEMPLATE = new GeneralRequest("1.3.6.1.5.5.7.4.19");
    }

    /** A genp, whose value is in DER. An absent value means that the server has no such information. */
    record GeneralResponse(String type, Optional<Bytes> value) implements Body {
        public static GeneralResponse ofCaCertificates(List<Cert> cas) {
            return new GeneralResponse(GeneralRequest.CA_CERTIFICATES.type(), Optional.of(Structures.sequenceOf(cas)));
        }

        /** A request template with this subject and with the key types of an EST csrattrs response in DER. */
        public static GeneralResponse ofRequestTemplate(Name subject, Bytes csrAttributes) {
            return new GeneralResponse(
                    GeneralRequest.REQUEST_TEMPLATE.type(), Optional.of(RequestTemplate.write(subject, csrAttributes)));
        }

        /**
         * Converts the key types in a request template to an EST csrattrs response in DER.
         *
         * @throws MalformedException if the genp is of another type, or cannot be parsed
         */
        public Bytes csrAttributes() {
            if (!type.equals(GeneralRequest.REQUEST_TEMPLATE.type())) {
                throw new MalformedException("the genp is not about the request template");
            }
            return value.map(RequestTemplate::csrAttributes).orElseGet(BodyWriter::sequence);
        }

        /** Throws a {@link MalformedException} if the genp is of another type, or cannot be parsed. */
        public List<Cert> caCertificates() {
            if (!type.equals(GeneralRequest.CA_CERTIFICATES.type())) {
                throw new MalformedException("the genp is not about CA certificates");
            }
            return value.map(der -> Structures.certificates(Tlv.of(der))).orElse(List.of());
        }
    }

    record ErrorReport(Status status) implements Body {}
}
