package org.vouchsafe.cmp;

import static org.vouchsafe.cmp.Structures.inside;
import static org.vouchsafe.cmp.Structures.only;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Enumerated;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.cmp.CertStatus;
import org.bouncycastle.asn1.cmp.PKIBody;
import org.bouncycastle.asn1.cmp.PKIFreeText;
import org.bouncycastle.asn1.cmp.PKIStatusInfo;
import org.bouncycastle.asn1.cmp.RevDetails;
import org.bouncycastle.asn1.crmf.CertTemplate;
import org.bouncycastle.asn1.x509.CRLReason;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;

/** Reads a PKIBody. Certificates keep the exact bytes that were received. */
final class BodyReader {
    private BodyReader() {}

    static Body read(Tlv body) {
        int tag = body.tag() - Tlv.CONTEXT;
        Tlv content = inside(body, tag);
        return switch (tag) {
            case PKIBody.TYPE_INIT_REQ -> CertificationRequest.read(Operation.IR, content);
            case PKIBody.TYPE_CERT_REQ -> CertificationRequest.read(Operation.CR, content);
            case PKIBody.TYPE_P10_CERT_REQ -> CertificationRequest.read(Operation.P10CR, content);
            case PKIBody.TYPE_KEY_UPDATE_REQ -> CertificationRequest.read(Operation.KUR, content);
            case PKIBody.TYPE_INIT_REP -> response(Operation.IR, content);
            case PKIBody.TYPE_CERT_REP -> response(Operation.CR, content);
            case PKIBody.TYPE_KEY_UPDATE_REP -> response(Operation.KUR, content);
            case PKIBody.TYPE_CERT_CONFIRM -> confirmation(content);
            case PKIBody.TYPE_CONFIRM -> new Body.Acknowledgment();
            case PKIBody.TYPE_POLL_REQ -> new Body.PollRequest(number(only(only(content, "pollReq"), "certReqId")));
            case PKIBody.TYPE_POLL_REP -> pollResponse(only(content, "pollRep"));
            case PKIBody.TYPE_REVOCATION_REQ -> revocation(only(content, "revocation request"));
            case PKIBody.TYPE_REVOCATION_REP -> new Body.RevocationResponse(status(only(first(content), "status")));
            case PKIBody.TYPE_GEN_MSG ->
                new Body.GeneralRequest(general(content).type());
            case PKIBody.TYPE_GEN_REP -> general(content);

            case PKIBody.TYPE_ERROR -> new Body.ErrorReport(status(first(content)));
            default -> throw new CmpException(Failure.BAD_REQUEST, "a body of type " + tag + " is not supported");
        };
    }

    private static Body response(Operation operation, Tlv content) {
        List<Tlv> parts = content.children(Tlv.SEQUENCE, 1, 2);
        List<Cert> caPubs = parts.size() == 2 ? Structures.certificates(inside(parts.get(0), 1)) : List.of();
        List<Tlv> response = only(parts.get(parts.size() - 1), "response").children(Tlv.SEQUENCE, 2, 4);
        Optional<Cert> certificate = response.stream()
                .skip(2)
                .filter(part -> part.tag() == Tlv.SEQUENCE)
                .findFirst()
                .map(keyPair -> Cert.parse(inside(first(keyPair), 0).encoded()));
        return new Body.CertificationResponse(
                operation, number(response.get(0)), status(response.get(1)), certificate, caPubs);
    }

    private static Body confirmation(Tlv content) {
        if (content.children(Tlv.SEQUENCE, 0, Integer.MAX_VALUE).isEmpty()) {
            return new Body.Confirmation(
                    0, Bytes.EMPTY, Optional.empty(), new Status(Status.Verdict.REJECTION, Set.of(), ""));
        }
        return Der.read(only(content, "CertStatus").encoded(), "a CertStatus", value -> {
            CertStatus entry = CertStatus.getInstance(value);
            return new Body.Confirmation(
                    entry.getCertReqId().intValueExact(),
                    Structures.octets(entry.getCertHash()),
                    Optional.ofNullable(entry.getHashAlg())
                            .map(id -> id.getAlgorithm().getId()),
                    entry.getStatusInfo() == null ? Status.ACCEPTED : Status.of(entry.getStatusInfo()));
        });
    }

    private static Body pollResponse(Tlv entry) {
        List<Tlv> parts = entry.children(Tlv.SEQUENCE, 2, 3);
        String reason = parts.size() == 2
                ? ""
                : Der.read(parts.get(2).encoded(), "a text", value -> Status.textOf(PKIFreeText.getInstance(value)));
        return new Body.PollResponse(
                number(parts.get(0)), Duration.ofSeconds(Math.max(0, number(parts.get(1)))), reason);
    }

    private static Body revocation(Tlv entry) {
        RevDetails details = Der.read(entry.encoded(), "a revocation request", RevDetails::getInstance);
        CertTemplate named = details.getCertDetails();
        if (named.getIssuer() == null || named.getSerialNumber() == null) {
            throw new CmpException(
                    Failure.ADD_INFO_NOT_AVAILABLE, "identify the certificate by its issuer and serial number");
        }
        return Der.read(entry.encoded(), "a revocation request", value -> {
            ASN1Encodable reason =
                    Extensions.getExtensionParsedValue(details.getCrlEntryDetails(), Extension.reasonCode);
            return new Body.RevocationRequest(
                    new CertificateId(
                            Name.parse(Der.write(named.getIssuer())),
                            named.getSerialNumber().getValue()),
                    reason == null
                            ? CRLReason.unspecified
                            : ASN1Enumerated.getInstance(reason).intValueExact());
        });
    }

    private static Body.GeneralResponse general(Tlv content) {
        List<Tlv> parts = only(content, "InfoTypeAndValue").children(Tlv.SEQUENCE, 1, 2);
        return new Body.GeneralResponse(
                Der.read(
                        parts.get(0).encoded(),
                        "an infoType",
                        value -> ASN1ObjectIdentifier.getInstance(value).getId()),
                parts.stream().skip(1).map(Tlv::encoded).findFirst());
    }

    private static Status status(Tlv info) {
        return Der.read(info.encoded(), "a PKIStatusInfo", value -> Status.of(PKIStatusInfo.getInstance(value)));
    }

    private static int number(Tlv integer) {
        return Der.read(
                integer.encoded(),
                "a small number",
                value -> ASN1Integer.getInstance(value).intValueExact());
    }

    private static Tlv first(Tlv sequence) {
        return sequence.children(Tlv.SEQUENCE, 1, 3).get(0);
    }
}
