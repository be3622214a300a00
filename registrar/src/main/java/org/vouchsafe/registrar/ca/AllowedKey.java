package org.vouchsafe.registrar.ca;

import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.asn1.x509.Attribute;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.internal.Values;

/** A key type that an LDevID profile can require. For RSA, the size is a minimum. */
enum AllowedKey {
    P256(KeyType.P256, 0),
    P384(KeyType.P384, 0),
    P521(KeyType.P521, 0),
    ED25519(KeyType.ED25519, 0),
    RSA_2048(KeyType.RSA, 2048),
    RSA_3072(KeyType.RSA, 3072),
    RSA_4096(KeyType.RSA, 4096);

    private final KeyType type;
    private final int bits;

    AllowedKey(KeyType type, int bits) {
        this.type = type;
        this.bits = bits;
    }

    /** Also accepts common spellings such as P-256 and RSA2048. */
    static AllowedKey parse(String text) {
        return Values.choice(
                text.replaceFirst("(?i)^p-", "p").replaceFirst("(?i)^rsa(?=\\d)", "rsa-"), AllowedKey.class);
    }

    /** Whether a key of this type is allowed when its size is not known. */
    boolean includes(KeyType offered) {
        return type == offered && bits <= 2048;
    }

    boolean includes(VerifyingKey key) {
        return key.type().equals(Optional.of(type))
                && (type != KeyType.RSA
                        || Der.read(
                                        key.bits(),
                                        "an RSA key",
                                        value -> RSAPublicKey.getInstance(value)
                                                .getModulus()
                                                .bitLength())
                                >= bits);
    }

    /** The {@code csrattrs} entry that requests this key type (RFC 7030 section 4.5.2). */
    ASN1Encodable asAttribute() {
        return switch (type) {
            case P256 -> onCurve("1.2.840.10045.3.1.7");
            case P384 -> onCurve("1.3.132.0.34");
            case P521 -> onCurve("1.3.132.0.35");
            case RSA -> new Attribute(PKCSObjectIdentifiers.rsaEncryption, new DERSet(new ASN1Integer(bits)));
            case ED25519 -> new ASN1ObjectIdentifier("1.3.101.112");
            case ML_DSA_44, ML_DSA_65, ML_DSA_87 ->
                throw new IllegalStateException("no LDevID has an " + type + " key");
        };
    }

    private static Attribute onCurve(String oid) {
        return new Attribute(X9ObjectIdentifiers.id_ecPublicKey, new DERSet(new ASN1ObjectIdentifier(oid)));
    }
}
