package org.vouchsafe.cli.admin;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.pkcs.PKCS10CertificationRequest;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.AltNames;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.settings.SerialNumberRule;

/**
 * The subject and alternative names of an IDevID. Only names that identify the device are copied from a CSR, and
 * nothing that would grant a privilege.
 *
 * @param omitted the names and extensions that the CSR requested and that were not copied
 */
record RequestedName(Name subject, List<GeneralName> alternatives, List<String> omitted) {
    private static final Name EMPTY = Name.parse(Bytes.fromHex("3000"));

    /** For a device without a CSR. */
    static RequestedName of(String serial, SerialNumberRule rule) {
        Name subject = rule.attribute().equals(BCStyle.CN.getId()) ? EMPTY : Name.of("Device");
        return new RequestedName(subject, List.of(), List.of()).with(serial, rule);
    }

    /** @param serial required if the CSR has no serial number in the place that the rule specifies */
    static RequestedName in(Bytes request, Optional<String> serial, SerialNumberRule rule) {
        RequestedName asked = Der.read(request, "a PKCS#10 request", value -> read(value, rule));
        Optional<String> own = rule.certifiedIn(asked.subject, asked.alternatives);
        if (own.isPresent()) {
            if (serial.isPresent() && !rule.namesOf(own.get()).contains(serial.get())) {
                throw new MalformedException(
                        "the CSR has a different " + rule.place() + ", " + SafeText.quoted(own.get()));
            }
            return asked;
        }
        if (serial.isEmpty()) {
            throw new MalformedException("the CSR has no " + rule.place() + "; give one as SERIAL"
                    + SerialNumberRule.hint(asked.subject, asked.alternatives));
        }
        return asked.with(serial.get(), rule);
    }

    String serial(SerialNumberRule rule) {
        return Values.serialNumber(rule.certifiedIn(subject, alternatives)
                .orElseThrow(() -> new MalformedException("the CSR has more than one " + rule.place())));
    }

    /** The value of the subjectAltName extension. */
    Optional<Bytes> encodedAlternatives() {
        return alternatives.isEmpty()
                ? Optional.empty()
                : Optional.of(Der.write(new GeneralNames(alternatives.toArray(GeneralName[]::new))));
    }

    private static RequestedName read(ASN1Primitive value, SerialNumberRule rule) {
        PKCS10CertificationRequest request = new PKCS10CertificationRequest(CertificationRequest.getInstance(value));
        Extensions extensions = request.getRequestedExtensions();
        List<GeneralName> kept = new ArrayList<>();
        List<String> omitted = new ArrayList<>(otherExtensions(extensions));
        for (GeneralName name : AltNames.in(extensions)) {
            if (AltNames.namesHardware(name)
                    || rule.certifiedIn(EMPTY, List.of(name)).isPresent()) {
                kept.add(name);
            } else {
                omitted.add(AltNames.text(name));
            }
        }
        return new RequestedName(Name.parse(Der.write(request.getSubject())), kept, omitted);
    }

    private static List<String> otherExtensions(@Nullable Extensions extensions) {
        return Stream.ofNullable(extensions)
                .flatMap(all -> Stream.of(all.getExtensionOIDs()))
                .filter(oid -> !oid.equals(Extension.subjectAlternativeName))
                .map(oid -> switch (oid.getId()) {
                    case "2.5.29.14" -> "subjectKeyIdentifier";
                    case "2.5.29.15" -> "keyUsage";
                    case "2.5.29.19" -> "basicConstraints";
                    case "2.5.29.37" -> "extendedKeyUsage";
                    default -> "the extension " + oid;
                })
                .toList();
    }

    private RequestedName with(String serial, SerialNumberRule rule) {
        if (rule.attributeOid().isEmpty()) {
            throw new MalformedException("the product has its serial numbers in a hardwareModuleName, whose type only"
                    + " the device knows. Give a --csr that requests exactly one hardwareModuleName");
        }
        String oid = rule.attributeOid().get();
        if (rule.isInSubject()) {
            return new RequestedName(extended(subject, oid, serial), alternatives, omitted);
        }
        GeneralName name = new GeneralName(
                X500Name.getInstance(extended(EMPTY, oid, serial).der().toArray()));
        return new RequestedName(
                subject, Stream.concat(alternatives.stream(), Stream.of(name)).toList(), omitted);
    }

    private static Name extended(Name name, String oid, String value) {
        if (oid.equals(BCStyle.SERIALNUMBER.getId())) {
            return name.withSerialNumber(value);
        }
        List<RDN> rdns = new ArrayList<>(
                List.of(X500Name.getInstance(name.der().toArray()).getRDNs()));
        rdns.add(new RDN(new ASN1ObjectIdentifier(oid), new DERUTF8String(value)));
        return Name.parse(Der.write(new X500Name(rdns.toArray(RDN[]::new))));
    }
}
