package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1IA5String;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1PrintableString;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.DERIA5String;
import org.bouncycastle.asn1.DERPrintableString;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.AttributeTypeAndValue;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStrictStyle;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/** An X.500 name. */
public final class Name {
    private final X500Name structure;
    private final Bytes der;
    private final Optional<String> serialNumber;

    Name(X500Name structure) {
        this.structure = structure;
        der = Der.write(structure);
        serialNumber = only(structure, BCStyle.SERIALNUMBER);
    }

    /** A name that consists only of a common name. */
    public static Name of(String commonName) {
        return new Name(new X500Name(new RDN[] {new RDN(BCStyle.CN, new DERUTF8String(commonName))}));
    }

    /** A name with one attribute for each object identifier and text, in this order. */
    public static Name of(List<Map.Entry<String, String>> attributes) {
        return new Name(new X500Name(attributes.stream()
                .map(each -> rdn(new ASN1ObjectIdentifier(each.getKey()), each.getValue()))
                .toArray(RDN[]::new)));
    }

    /** Reads a DER Name. */
    public static Name parse(Bytes der) {
        return Der.read(der, "an X.500 name", value -> new Name(X500Name.getInstance(value)));
    }

    /**
     * This name with a device's serial number appended. The serial number is a PrintableString if its characters allow
     * that.
     */
    public Name withSerialNumber(String serial) {
        RDN[] rdns = Arrays.copyOf(structure.getRDNs(), structure.getRDNs().length + 1);
        rdns[rdns.length - 1] = rdn(BCStyle.SERIALNUMBER, serial);
        return new Name(new X500Name(rdns));
    }

    /** The serialNumber attribute (2.5.4.5). Empty if the name has no such attribute, or more than one. */
    public Optional<String> serialNumber() {
        return serialNumber;
    }

    /** The text of the one attribute with this object identifier, if there is exactly one. */
    public Optional<String> attribute(String oid) {
        try {
            return only(structure, new ASN1ObjectIdentifier(oid));
        } catch (RuntimeException illFormedString) {
            return Optional.empty();
        }
    }

    public Bytes der() {
        return der;
    }

    /** Ignores case, spacing and the type of string, as RFC 5280 section 7.1 asks. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Name that && (der.equals(that.der) || equalsLoosely(that));
    }

    @Override
    public int hashCode() {
        return structure.getRDNs().length;
    }

    /** The name as text that is safe to print. */
    @Override
    public String toString() {
        try {
            return SafeText.of(structure.toString());
        } catch (RuntimeException illFormedString) {
            return "#" + der.hex();
        }
    }

    X500Name structure() {
        return structure;
    }

    /**
     * Uses the string type that RFC 5280 appendix A.1 specifies for the attribute, if that type can represent the text.
     */
    private static RDN rdn(ASN1ObjectIdentifier type, String text) {
        if ((type.equals(BCStyle.SERIALNUMBER) || type.equals(BCStyle.C))
                && ASN1PrintableString.isPrintableString(text)) {
            return new RDN(type, new DERPrintableString(text));
        }
        boolean ia5 = type.equals(BCStyle.DC) && ASN1IA5String.isIA5String(text);
        return new RDN(type, ia5 ? new DERIA5String(text) : new DERUTF8String(text));
    }

    private static Optional<String> only(X500Name name, ASN1ObjectIdentifier type) {
        List<ASN1Encodable> values = new ArrayList<>(1);
        for (RDN rdn : name.getRDNs()) {
            for (AttributeTypeAndValue attribute : rdn.getTypesAndValues()) {
                if (attribute.getType().equals(type)) {
                    values.add(attribute.getValue());
                }
            }
        }
        return values.size() == 1 && values.get(0) instanceof ASN1String text
                ? Optional.of(text.getString())
                : Optional.empty();
    }

    private boolean equalsLoosely(Name that) {
        try {
            return BCStrictStyle.INSTANCE.areEqual(structure, that.structure);
        } catch (RuntimeException illFormedString) {
            return false;
        }
    }
}
