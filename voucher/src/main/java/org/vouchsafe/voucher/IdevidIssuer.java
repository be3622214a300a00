package org.vouchsafe.voucher;

import java.util.Optional;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.data.Bytes;

/**
 * The value of the idevid-issuer field: the whole extnValue of the IDevID's authority key identifier, OCTET STRING
 * header included (RFC 8366bis section 6.3).
 */
public record IdevidIssuer(Bytes value) {
    /**
     * The value for an IDevID. If the IDevID has no authority key identifier, the value is built from its own key
     * identifier (RFC 8366bis section 6.1).
     */
    public static IdevidIssuer of(Cert idevid) {
        return idevid.authorityKeyIdentifier()
                .map(IdevidIssuer::wrapping)
                .orElseGet(() -> ofKeyId(idevid.key().keyId()));
    }

    /** The value for the IDevIDs that a CA issues. */
    public static IdevidIssuer issuedBy(Cert ca) {
        return ofKeyId(ca.subjectKeyId().orElseGet(ca.key()::keyId));
    }

    /**
     * Whether a peer's value refers to this issuer. Implementations interpret RFC 8366 in three ways: as the OCTET
     * STRING, the SEQUENCE inside it, or the bare key identifier. Each form is built from this value for comparison,
     * and the peer's value is never parsed.
     */
    public boolean isNamedBy(Bytes claimed) {
        return claimed.equals(value)
                || claimed.equals(sequence())
                || keyId().filter(id -> claimed.equals(id)
                                || claimed.equals(ofKeyId(id).value)
                                || claimed.equals(ofKeyId(id).sequence()))
                        .isPresent();
    }

    private Bytes sequence() {
        return Der.read(
                value,
                "an idevid-issuer",
                parsed -> Bytes.of(ASN1OctetString.getInstance(parsed).getOctets()));
    }

    private Optional<Bytes> keyId() {
        return Der.read(
                sequence(),
                "an authority key identifier",
                parsed -> Optional.ofNullable(
                                AuthorityKeyIdentifier.getInstance(parsed).getKeyIdentifierOctets())
                        .map(Bytes::of));
    }

    private static IdevidIssuer ofKeyId(Bytes keyId) {
        return wrapping(Der.write(new AuthorityKeyIdentifier(keyId.toArray())));
    }

    private static IdevidIssuer wrapping(Bytes sequence) {
        return new IdevidIssuer(Der.write(new DEROctetString(sequence.toArray())));
    }
}
