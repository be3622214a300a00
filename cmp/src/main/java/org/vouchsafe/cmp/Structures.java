package org.vouchsafe.cmp;

import java.util.List;
import java.util.function.Function;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.GeneralName;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.Tlv;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Converts between our types and Bouncy Castle's. Methods that parse untrusted input are called inside
 * {@link Der#read}.
 */
final class Structures {
    private Structures() {}

    static ASN1Primitive value(Bytes der) {
        return Der.read(der, "ASN.1", Function.identity());
    }

    static X500Name x500(Name name) {
        return X500Name.getInstance(name.der().toArray());
    }

    static GeneralName general(Name name) {
        return new GeneralName(x500(name));
    }

    /** A GeneralName that is not a directory name cannot match any subject, so it becomes the NULL-DN. */
    static Name name(GeneralName name) {
        return name.getTagNo() == GeneralName.directoryName ? Name.parse(Der.write(name.getName())) : Header.NOBODY;
    }

    static Bytes octets(@Nullable ASN1OctetString string) {
        return string == null ? Bytes.EMPTY : Bytes.of(string.getOctets());
    }

    static Bytes sequenceOf(List<Cert> certificates) {
        return Tlv.join(Tlv.SEQUENCE, certificates.stream().map(Cert::der).toList());
    }

    /** Parses the certificates, keeping the exact bytes that were received. */
    static List<Cert> certificates(Tlv sequence) {
        List<Tlv> all = sequence.children(Tlv.SEQUENCE, 0, Integer.MAX_VALUE);
        if (all.size() > PathBuilder.MAX_CARRIED) {
            throw new MalformedException("there are more than " + PathBuilder.MAX_CARRIED + " certificates");
        }
        return all.stream().map(each -> Cert.parse(each.encoded())).toList();
    }

    /** What an explicit context tag holds. */
    static Tlv inside(Tlv tagged, int number) {
        return tagged.children(Tlv.CONTEXT + number, 1, 1).get(0);
    }

    /** The Lightweight CMP Profile allows exactly one request, response or status in a message. */
    static Tlv only(Tlv sequence, String what) {
        List<Tlv> all = sequence.children(Tlv.SEQUENCE, 0, Integer.MAX_VALUE);
        if (all.size() != 1) {
            throw new CmpException(
                    Failure.BAD_REQUEST, "the message has to contain exactly one " + what + ", not " + all.size());
        }
        return all.get(0);
    }
}
