package org.vouchsafe.registrar.upstream;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;

/**
 * A CA treats a request from its RA as approved. So a request that is forwarded unchanged must not ask for anything
 * that the registrar would not grant.
 */
final class ForwardedRequests {
    private ForwardedRequests() {}

    /**
     * Throws a {@link PledgeRejectedException} if the request asks for too much. A request for an agent comes from an
     * administrator, who may choose any subject.
     */
    static void requireVouchedFor(CertificateRequest request, CertificateTemplate template) {
        Optional<String> fault =
                PledgeRejectedException.from(() -> Der.read(request.original(), "a PKCS#10 request", value -> {
                    CertificationRequest parsed = CertificationRequest.getInstance(value);
                    return (template.isForDevice() ? faultOfSubject(request, template) : Optional.<String>empty())
                            .or(() -> Stream.ofNullable(
                                            parsed.getCertificationRequestInfo().getAttributes())
                                    .flatMap(set -> Stream.of(set.toArray()))
                                    .flatMap(attribute -> faultsOf(Attribute.getInstance(attribute), template))
                                    .findFirst());
                }));
        if (fault.isPresent()) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.FORBIDDEN,
                    "requests go to the upstream CA unchanged, so this request is refused because " + fault.get());
        }
    }

    private static Optional<String> faultOfSubject(CertificateRequest request, CertificateTemplate template) {
        List<Map.Entry<String, String>> vouched = Stream.concat(
                        Stream.of(template.subject()), request.sender().map(Cert::subject).stream())
                .flatMap(name -> DeviceNames.attributes(name).stream())
                .toList();
        if (!DeviceNames.isIn(request.subject(), template)) {
            return Optional.of("its subject does not identify the device. Use the subject of the device's certificate");
        }
        return DeviceNames.attributes(request.subject()).stream()
                .filter(each -> !vouched.contains(each) && !DeviceNames.is(each, template))
                .findFirst()
                .map(each -> "its subject has " + SafeText.quoted(each.getValue())
                        + ", which is neither in the device's certificate nor in its profile");
    }

    /** Some CAs take names or a certificate template from attributes of their own, so no other attribute passes. */
    private static Stream<String> faultsOf(Attribute attribute, CertificateTemplate template) {
        if (!attribute.getAttrType().equals(PKCSObjectIdentifiers.pkcs_9_at_extensionRequest)) {
            return Stream.of("it has the attribute "
                    + SafeText.quoted(attribute.getAttrType().getId()));
        }
        return Stream.of(attribute.getAttributeValues())
                .map(Extensions::getInstance)
                .flatMap(all -> Stream.of(all.getExtensionOIDs()).map(all::getExtension))
                .filter(asked -> !isGranted(asked, template))
                .map(asked -> "its extension "
                        + SafeText.quoted(asked.getExtnId().getId()) + " asks for more than the LDevID profile allows");
    }

    private static boolean isGranted(Extension asked, CertificateTemplate template) {
        ASN1ObjectIdentifier type = asked.getExtnId();
        if (type.equals(Extension.basicConstraints)) {
            return !BasicConstraints.getInstance(asked.getParsedValue()).isCA();
        } else if (type.equals(Extension.keyUsage)) {
            KeyUsage usage = KeyUsage.getInstance(asked.getParsedValue());
            return !usage.hasUsages(KeyUsage.keyCertSign) && !usage.hasUsages(KeyUsage.cRLSign);
        }
        // The profile's other extensions are lists: of names, purposes and policies.
        return type.equals(Extension.subjectKeyIdentifier)
                || template.extensions().stream()
                        .filter(given -> given.oid().equals(type.getId()))
                        .anyMatch(given -> entries(given.value().toArray())
                                .containsAll(entries(asked.getExtnValue().getOctets())));
    }

    private static List<ASN1Encodable> entries(byte[] sequence) {
        return List.of(ASN1Sequence.getInstance(sequence).toArray());
    }
}
