package org.vouchsafe.registrar.upstream;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.internal.AltNames;
import org.vouchsafe.registrar.ca.CertificateTemplate;

/** Checks whether a name in a certificate or request identifies the expected device. */
final class DeviceNames {
    private static final Set<String> NAMING = Set.of(BCStyle.CN.getId(), BCStyle.SERIALNUMBER.getId());

    private DeviceNames() {}

    /**
     * Whether the subject contains the profile's subject, or has a common name or serialNumber that is either the
     * device's serial number or the profile's value for it.
     */
    static boolean isIn(Name subject, CertificateTemplate template) {
        List<Map.Entry<String, String>> all = attributes(subject);
        return all.containsAll(attributes(template.subject())) || all.stream().anyMatch(each -> is(each, template));
    }

    static boolean is(Map.Entry<String, String> attribute, CertificateTemplate template) {
        return NAMING.contains(attribute.getKey())
                && (template.names().contains(attribute.getValue())
                        || (attributes(template.subject()).contains(attribute)
                                && template.names().stream().anyMatch(attribute.getValue()::contains)));
    }

    /** Whether the certificate has one of the profile's alternative names that identifies the device. */
    static boolean isAmongAltNames(Cert certificate, CertificateTemplate template) {
        List<GeneralName> present = AltNames.of(certificate);
        return template.extensions().stream()
                .filter(each -> each.oid().equals(Extension.subjectAlternativeName.getId()))
                .flatMap(each -> Stream.of(
                        GeneralNames.getInstance(each.value().toArray()).getNames()))
                .filter(present::contains)
                .map(name -> AltNames.text(name).toLowerCase(Locale.ROOT))
                .anyMatch(text ->
                        template.names().stream().anyMatch(name -> text.contains(name.toLowerCase(Locale.ROOT))));
    }

    /** Each attribute's OID with its text value, or with its hexadecimal encoding if it is not a string. */
    static List<Map.Entry<String, String>> attributes(Name name) {
        return Der.read(
                name.der(),
                "an X.500 name",
                value -> Stream.of(X500Name.getInstance(value).getRDNs())
                        .flatMap(rdn -> Stream.of(rdn.getTypesAndValues()))
                        .map(each -> Map.entry(
                                each.getType().getId(),
                                each.getValue() instanceof ASN1String text
                                        ? text.getString()
                                        : "#" + Der.write(each.getValue()).hex()))
                        .toList());
    }
}
