package org.vouchsafe.registrar.ca;

import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Identifies one of the domain's CAs by a hash of its name and key identifier, as 16 hexadecimal digits. */
public record CaId(String text) {
    public CaId {
        if (!text.matches("[0-9a-f]{16}")) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not a CA id. `masa registrar ca list` shows the ids");
        }
    }

    public static CaId of(Cert ca) {
        return of(ca.subject(), ca.subjectKeyId().orElseGet(ca.key()::keyId));
    }

    /** The id of the CA that issued a certificate. Use this only for certificates that the registrar signed itself. */
    public static CaId ofIssuer(Cert issued) {
        return of(
                issued.issuer(),
                Der.read(
                        issued.authorityKeyIdentifier().orElseThrow(),
                        "an authority key identifier",
                        value -> Bytes.of(
                                AuthorityKeyIdentifier.getInstance(value).getKeyIdentifierOctets())));
    }

    @Override
    public String toString() {
        return text;
    }

    private static CaId of(Name name, Bytes keyId) {
        return new CaId(name.der().concat(keyId).sha256().slice(0, 8).hex());
    }
}
