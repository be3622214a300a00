package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Splits a file into the DER values that are concatenated in it. A value may be followed by padding, as when it was
 * read from a fixed-size storage slot.
 */
final class DerValues {
    static final int INTEGER = 0x02;
    static final int OCTET_STRING = 0x04;
    static final int OID = 0x06;

    /** A SEQUENCE that starts as a certificate, a request, a key, PKCS#7 or PKCS#12 does. */
    private static final Pattern PLAUSIBLE = Pattern.compile("30([2-7].|80|81..|82....|83......)(30|0201|0609).*");

    private DerValues() {}

    /**
     * Whether the content starts with a DER value. The first byte is not enough, because the SEQUENCE tag is also the
     * digit 0 in text.
     */
    static boolean startIn(Bytes content) {
        if (content.length() < 2 || content.at(0) != Tlv.SEQUENCE) {
            return false;
        }
        return content.at(1) > 0x7f
                || content.at(1) == content.length() - 2
                || (content.length() > 3 && content.at(2) == INTEGER && content.at(3) == 1);
    }

    static boolean isPlausible(Bytes content) {
        return startIn(content)
                && PLAUSIBLE
                        .matcher(content.slice(0, Math.min(8, content.length())).hex())
                        .matches();
    }

    /** Anything other than padding after a value is refused, because it may be a damaged second value. */
    static List<Pem.Block> split(Bytes content) {
        List<Pem.Block> blocks = new ArrayList<>();
        int at = 0;
        while (at < content.length()) {
            Tlv value = valueAt(content, at);
            Bytes der = value.encoded();
            blocks.add(new Pem.Block(label(value), der));
            at += der.length();
            while (at < content.length() && isPadding(content.at(at))) {
                at++;
            }
        }
        return blocks;
    }

    /** The PEM label for a value, determined from the types of its first fields. */
    static String label(Tlv value) {
        List<Tlv> members = value.children(Tlv.SEQUENCE, 2, Integer.MAX_VALUE);
        Tlv first = members.get(0);
        if (first.tag() == OID) {
            return "PKCS7";
        }
        if (first.tag() == INTEGER) {
            return first.encoded().hex().equals("020103") ? "PKCS12" : "PRIVATE KEY";
        }
        if (members.size() == 2) {
            return members.get(1).tag() == OCTET_STRING ? "ENCRYPTED PRIVATE KEY" : "PUBLIC KEY";
        }
        List<Tlv> signed = first.children(Tlv.SEQUENCE, 3, Integer.MAX_VALUE);
        if (signed.size() <= 4 && signed.get(0).encoded().hex().equals("020100")) {
            return "CERTIFICATE REQUEST";
        }
        return signed.stream().anyMatch(DerValues::isTime) ? "X509 CRL" : "CERTIFICATE";
    }

    private static Tlv valueAt(Bytes content, int at) {
        try {
            Tlv value = Tlv.at(content, at);
            label(value);
            return value;
        } catch (MalformedException e) {
            if (Mangling.hasConvertedLineEnds(content)) {
                throw Mangling.fault("its line endings were converted as text");
            }
            throw new MalformedException(
                    at == 0
                            ? "the ASN.1 is malformed, truncated or of another type."
                                    + " Transfer the file again in binary mode"
                            : (content.length() - at) + " bytes follow the first " + at
                                    + ", and are neither padding nor a complete certificate. If they are not needed,"
                                    + " remove them: head -c " + at,
                    e);
        }
    }

    private static boolean isTime(Tlv value) {
        return value.tag() == 0x17 || value.tag() == 0x18;
    }

    /** The bytes of erased storage, and those that an editor or a file transfer appends. */
    private static boolean isPadding(int octet) {
        return octet == 0 || octet == 0xff || octet == '\n' || octet == '\r' || octet == ' ' || octet == 0x1a;
    }
}
