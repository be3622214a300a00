package org.vouchsafe.crypto;

import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.spec.ECGenParameterSpec;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.edec.EdECObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.vouchsafe.crypto.data.MalformedException;

/** The kinds of key that can sign and verify. */
public enum KeyType {
    P256("EC", "P-256"),
    P384("EC", "P-384"),
    P521("EC", "P-521"),
    RSA("RSA", "RSA"),
    ED25519("Ed25519", "Ed25519"),
    ML_DSA_44("ML-DSA-44", "ML-DSA-44"),
    ML_DSA_65("ML-DSA-65", "ML-DSA-65"),
    ML_DSA_87("ML-DSA-87", "ML-DSA-87");

    private final String family;
    private final String label;

    KeyType(String family, String label) {
        this.family = family;
        this.label = label;
    }

    /** The types that an IDevID, an LDevID or a TLS key may have. The JDK's TLS has no ML-DSA. */
    public static List<KeyType> classical() {
        return Stream.of(values()).filter(type -> !type.isPostQuantum()).toList();
    }

    /** Whether it is one of ML-DSA's parameter sets (FIPS 204). */
    public boolean isPostQuantum() {
        return this == ML_DSA_44 || this == ML_DSA_65 || this == ML_DSA_87;
    }

    /**
     * Returns this type if it is not post-quantum.
     *
     * @param use what the key is for, such as "an IDevID"
     * @throws MalformedException if the type is post-quantum
     */
    public KeyType requireClassical(String use) {
        if (isPostQuantum()) {
            throw new MalformedException(use + " cannot have an " + this
                    + " key, because this TLS implementation does not support ML-DSA. Use P-256, P-384, P-521,"
                    + " Ed25519 or RSA");
        }
        return this;
    }

    /** The JCA name of the key algorithm. */
    public String family() {
        return family;
    }

    /** The algorithm that keys of this type sign with. */
    public SignatureAlgorithm algorithm() {
        return switch (this) {
            case P256 -> SignatureAlgorithm.ES256;
            case P384 -> SignatureAlgorithm.ES384;
            case P521 -> SignatureAlgorithm.ES512;
            case RSA -> SignatureAlgorithm.RS256;
            case ED25519 -> SignatureAlgorithm.EDDSA;
            case ML_DSA_44 -> SignatureAlgorithm.ML_DSA_44;
            case ML_DSA_65 -> SignatureAlgorithm.ML_DSA_65;
            case ML_DSA_87 -> SignatureAlgorithm.ML_DSA_87;
        };
    }

    @Override
    public String toString() {
        return label;
    }

    /** Only named curves are accepted, because explicit parameters let a forger choose the generator. */
    static Optional<KeyType> of(AlgorithmIdentifier id) {
        if (id.getAlgorithm().equals(PKCSObjectIdentifiers.rsaEncryption)
                || id.getAlgorithm().equals(PKCSObjectIdentifiers.id_RSASSA_PSS)) {
            return Optional.of(RSA);
        }
        if (id.getAlgorithm().equals(EdECObjectIdentifiers.id_Ed25519)) {
            return Optional.of(ED25519);
        }
        if (id.getAlgorithm().equals(X9ObjectIdentifiers.id_ecPublicKey)
                && id.getParameters() instanceof ASN1ObjectIdentifier curve) {
            return Optional.ofNullable(
                    switch (curve.getId()) {
                        case "1.2.840.10045.3.1.7" -> P256;
                        case "1.3.132.0.34" -> P384;
                        case "1.3.132.0.35" -> P521;
                        default -> null;
                    });
        }
        // RFC 9881 section 2: an ML-DSA key and its signatures have the same identifier.
        return SignatureAlgorithm.of(id).map(SignatureAlgorithm::keyType).filter(KeyType::isPostQuantum);
    }

    KeyPair generate(int rsaBits) throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance(family, Providers.forKeys(this));
        if (this == RSA) {
            generator.initialize(rsaBits);
        } else if (family.equals("EC")) {
            generator.initialize(new ECGenParameterSpec("secp" + label.substring(2) + "r1"));
        }
        return generator.generateKeyPair();
    }
}
