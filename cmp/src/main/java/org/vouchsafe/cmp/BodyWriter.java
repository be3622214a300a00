package org.vouchsafe.cmp;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.cmp.CertStatus;
import org.bouncycastle.asn1.cmp.PKIBody;
import org.bouncycastle.asn1.cmp.PKIFreeText;
import org.bouncycastle.asn1.cmp.PollRepContent;
import org.bouncycastle.asn1.cmp.PollReqContent;
import org.bouncycastle.asn1.cmp.RevDetails;
import org.bouncycastle.asn1.crmf.CertTemplateBuilder;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;

/** Writes a PKIBody. Certificates are copied byte for byte, not re-encoded. */
final class BodyWriter {
    private BodyWriter() {}

    static Bytes write(Body body) {
        if (body instanceof CertificationRequest request) {
            return tagged(request.operation().requestTag, request.content());
        } else if (body instanceof Body.CertificationResponse response) {
            return tagged(response.operation().responseTag, response(response));
        } else if (body instanceof Body.Confirmation confirmation) {
            return tagged(PKIBody.TYPE_CERT_CONFIRM, sequence(Der.write(entry(confirmation))));
        } else if (body instanceof Body.Acknowledgment) {
            return tagged(PKIBody.TYPE_CONFIRM, Der.write(DERNull.INSTANCE));
        } else if (body instanceof Body.PollRequest poll) {
            return tagged(PKIBody.TYPE_POLL_REQ, Der.write(new PollReqContent(new ASN1Integer(poll.id()))));
        } else if (body instanceof Body.PollResponse poll) {
            return tagged(PKIBody.TYPE_POLL_REP, Der.write(pollResponse(poll)));
        } else if (body instanceof Body.RevocationRequest request) {
            return tagged(PKIBody.TYPE_REVOCATION_REQ, sequence(Der.write(details(request))));
        } else if (body instanceof Body.RevocationResponse response) {
            return tagged(PKIBody.TYPE_REVOCATION_REP, sequence(sequence(status(response.status()))));
        } else if (body instanceof Body.GeneralRequest request) {
            return tagged(PKIBody.TYPE_GEN_MSG, general(request.type(), Optional.empty()));
        } else if (body instanceof Body.GeneralResponse response) {
            return tagged(PKIBody.TYPE_GEN_REP, general(response.type(), response.value()));
        }
        return tagged(PKIBody.TYPE_ERROR, sequence(status(((Body.ErrorReport) body).status())));
    }

    static Bytes tagged(int number, Bytes content) {
        return Tlv.join(Tlv.CONTEXT + number, List.of(content));
    }

    static Bytes sequence(Bytes... parts) {
        return Tlv.join(Tlv.SEQUENCE, List.of(parts));
    }

    private static Bytes response(Body.CertificationResponse response) {
        return sequence(
                response.caPubs().isEmpty() ? Bytes.EMPTY : tagged(1, Structures.sequenceOf(response.caPubs())),
                sequence(sequence(
                        Der.write(new ASN1Integer(response.id())),
                        status(response.status()),
                        response.certificate()
                                .map(it -> sequence(tagged(0, it.der())))
                                .orElse(Bytes.EMPTY))));
    }

    private static CertStatus entry(Body.Confirmation confirmation) {
        return new CertStatus(
                confirmation.hash().toArray(),
                BigInteger.valueOf(confirmation.id()),
                confirmation.status().structure(),
                confirmation
                        .hashAlgorithm()
                        .map(oid -> new AlgorithmIdentifier(new ASN1ObjectIdentifier(oid)))
                        .orElse(null));
    }

    private static PollRepContent pollResponse(Body.PollResponse poll) {
        return new PollRepContent(
                new ASN1Integer(poll.id()),
                new ASN1Integer(poll.checkAfter().toSeconds()),
                poll.reason().isEmpty() ? null : new PKIFreeText(poll.reason()));
    }

    private static RevDetails details(Body.RevocationRequest request) {
        return new RevDetails(
                new CertTemplateBuilder()
                        .setIssuer(Structures.x500(request.certificate().issuer()))
                        .setSerialNumber(new ASN1Integer(request.certificate().number()))
                        .build(),
                new Extensions(new Extension(
                        Extension.reasonCode,
                        false,
                        Der.write(new ASN1Enumerated(request.reason())).toArray())));
    }

    private static Bytes general(String type, Optional<Bytes> value) {
        return sequence(sequence(Der.write(new ASN1ObjectIdentifier(type)), value.orElse(Bytes.EMPTY)));
    }

    private static Bytes status(Status status) {
        return Der.write(status.structure());
    }
}
