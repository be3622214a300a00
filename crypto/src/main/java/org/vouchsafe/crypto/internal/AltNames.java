package org.vouchsafe.crypto.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.OtherName;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Subject alternative names, including the two types that IEEE 802.1AR devices use: hardwareModuleName and
 * permanentIdentifier.
 */
public final class AltNames {
    private static final String MODULE_NAME = "1.3.6.1.5.5.7.8.4";
    private static final String PERMANENT_IDENTIFIER = "1.3.6.1.5.5.7.8.3";

    private AltNames() {}

    /** Empty if the extension is absent or cannot be parsed. */
    public static List<GeneralName> of(Cert certificate) {
        try {
            return in(certificate.structure().getTBSCertificate().getExtensions());
        } catch (MalformedException unreadable) {
            return List.of();
        }
    }

    public static List<GeneralName> in(@Nullable Extensions extensions) {
        Extension names = Extensions.getExtension(extensions, Extension.subjectAlternativeName);
        if (names == null) {
            return List.of();
        }
        return Der.read(
                Bytes.of(names.getExtnValue().getOctets()),
                "alternative names",
                value -> List.of(GeneralNames.getInstance(value).getNames()));
    }

    /**
     * RFC 4108 section 5 defines hwSerialNum as octets. Printable ASCII is returned as text, and anything else as
     * hexadecimal.
     */
    public static Optional<String> moduleSerial(GeneralName name) {
        return other(name, MODULE_NAME)
                .map(module -> Der.read(module, "a hardwareModuleName", value -> {
                    byte[] octets = ASN1OctetString.getInstance(
                                    ASN1Sequence.getInstance(value).getObjectAt(1))
                            .getOctets();
                    String text = new String(octets, ISO_8859_1);
                    return text.matches("[ -~]+")
                            ? text
                            : Bytes.of(octets).hex().toUpperCase(Locale.ROOT);
                }));
    }

    public static Optional<Name> directoryName(GeneralName name) {
        return name.getTagNo() == GeneralName.directoryName
                ? Optional.of(Name.parse(Der.write(name.getName())))
                : Optional.empty();
    }

    /** Whether the name identifies only a piece of hardware, and not a host, person or account. */
    public static boolean namesHardware(GeneralName name) {
        return moduleSerial(name).isPresent()
                || other(name, PERMANENT_IDENTIFIER).isPresent();
    }

    /** Its kind and value, safe to print. */
    public static String text(GeneralName name) {
        try {
            return SafeText.of(
                    switch (name.getTagNo()) {
                        case GeneralName.otherName -> otherText(name);
                        case GeneralName.rfc822Name -> "email:" + name.getName();
                        case GeneralName.dNSName -> "DNS:" + name.getName();
                        case GeneralName.directoryName ->
                            "directoryName:" + directoryName(name).orElseThrow();
                        case GeneralName.uniformResourceIdentifier -> "URI:" + name.getName();
                        case GeneralName.iPAddress ->
                            "IP:"
                                    + InetAddress.getByAddress(ASN1OctetString.getInstance(name.getName())
                                                    .getOctets())
                                            .getHostAddress();
                        case GeneralName.registeredID -> "registeredID:" + name.getName();
                        default -> "#" + Der.write(name).hex();
                    });
        } catch (UnknownHostException | RuntimeException illFormed) {
            return "#" + Der.write(name).hex();
        }
    }

    private static String otherText(GeneralName name) {
        OtherName other = OtherName.getInstance(name.getName());
        String type = other.getTypeID().getId();
        if (type.equals(MODULE_NAME)) {
            return "hardwareModuleName:" + moduleSerial(name).orElseThrow() + " (type "
                    + ASN1Sequence.getInstance(other.getValue()).getObjectAt(0) + ")";
        }
        if (type.equals(PERMANENT_IDENTIFIER)) {
            List<String> parts = Stream.of(
                            ASN1Sequence.getInstance(other.getValue()).toArray())
                    .map(Object::toString)
                    .toList();
            return "permanentIdentifier:" + String.join(" of ", parts);
        }
        ASN1Encodable value = other.getValue();
        return "otherName " + type + ":"
                + (value instanceof ASN1String text
                        ? text.getString()
                        : "#" + Der.write(value).hex());
    }

    private static Optional<Bytes> other(GeneralName name, String type) {
        if (name.getTagNo() != GeneralName.otherName) {
            return Optional.empty();
        }
        OtherName other = Der.read(Der.write(name.getName()), "an otherName", OtherName::getInstance);
        return other.getTypeID().getId().equals(type) ? Optional.of(Der.write(other.getValue())) : Optional.empty();
    }
}
