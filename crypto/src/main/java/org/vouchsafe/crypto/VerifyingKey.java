package org.vouchsafe.crypto;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Provider;
import java.security.PublicKey;
import java.security.spec.X509EncodedKeySpec;
import java.util.Optional;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;

/**
 * A public key, compared by its SubjectPublicKeyInfo. Verification always fails with a key that is weak or on an
 * unknown curve.
 */
public final class VerifyingKey {
    private static final int MIN_RSA_BITS = 2048;
    // Upper limits, because an attacker can choose the key, and larger values make verification slower.
    private static final int MAX_RSA_BITS = 8192;
    private static final int MAX_RSA_EXPONENT_BITS = 33;

    private static final AlgorithmIdentifier SECP256K1 =
            new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, SECObjectIdentifiers.secp256k1);
    private static final AlgorithmIdentifier PLAIN_RSA =
            new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE);

    private final Bytes spki;
    private final Bytes bits;
    private final @Nullable KeyType type;
    private final boolean secp256k1;
    private final boolean onlyForPss;
    /** The hash and the minimum salt length that an RSA-PSS key may be restricted to (RFC 4055 section 3.3). */
    private final Optional<X509Signature> pssLimit;

    private volatile @Nullable PublicKey converted;

    VerifyingKey(SubjectPublicKeyInfo info) {
        spki = Der.write(info);
        bits = Bytes.of(info.getPublicKeyData().getOctets());
        onlyForPss = info.getAlgorithm().getAlgorithm().equals(PKCSObjectIdentifiers.id_RSASSA_PSS);
        boolean limited = onlyForPss && info.getAlgorithm().getParameters() != null;
        pssLimit = limited ? X509Signature.of(info.getAlgorithm()) : Optional.empty();
        type = KeyType.of(info.getAlgorithm())
                .filter(found -> !limited || pssLimit.isPresent())
                .filter(found -> found != KeyType.RSA || isAcceptableRsa(bits))
                .filter(found -> MlDsa.of(found)
                        .map(set -> set.publicKeyBytes() == bits.length())
                        .orElse(true))
                .orElse(null);
        secp256k1 = info.getAlgorithm().equals(SECP256K1);
    }

    /** Reads a DER SubjectPublicKeyInfo. */
    public static VerifyingKey parse(Bytes spki) {
        return Der.read(spki, "a public key", value -> new VerifyingKey(SubjectPublicKeyInfo.getInstance(value)));
    }

    /** The DER SubjectPublicKeyInfo. */
    public Bytes spki() {
        return spki;
    }

    /** The subjectPublicKey alone, which key identifiers are derived from. */
    public Bytes bits() {
        return bits;
    }

    /** The SHA-256 of {@link #spki}. */
    public Bytes fingerprint() {
        return spki.sha256();
    }

    /**
     * The part of the key that is the same in every encoding: the x-coordinate of an EC point, the modulus of an RSA
     * key, or otherwise {@link #bits}.
     */
    public Bytes material() {
        if (type == KeyType.RSA) {
            return Bytes.of(Der.read(bits, "an RSA key", RSAPublicKey::getInstance)
                    .getModulus()
                    .toByteArray());
        } else if (type == null || !type.family().equals("EC") || bits.length() < 2) {
            return bits;
        }
        boolean compressed = bits.at(0) == 2 || bits.at(0) == 3;
        return bits.slice(1, compressed ? bits.length() : 1 + bits.length() / 2);
    }

    /** The key identifier by method 1 of RFC 5280 section 4.2.1.2. */
    public Bytes keyId() {
        return bits.digest("SHA-1");
    }

    /** The key type, or empty if the key is weak or of an unsupported type. */
    public Optional<KeyType> type() {
        return Optional.ofNullable(type);
    }

    /** Whether this is a supported ML-DSA key. */
    public boolean isPostQuantum() {
        return type != null && type.isPostQuantum();
    }

    /**
     * Whether the key is on secp256k1, which early registrars used to sign CMS. Such a signature can be verified, but
     * the key has no {@link #type}, so it is refused in a certification path.
     */
    public boolean isSecp256k1() {
        return secp256k1;
    }

    /** Whether the signature over the data is valid for this key. An ECDSA signature must be in DER. */
    public boolean verifies(SignatureAlgorithm algorithm, Bytes data, Bytes signature) {
        return verifies(algorithm, algorithm.usualSaltLength(), data, signature);
    }

    /**
     * Verifies a signature whose algorithm is given as an ASN.1 identifier. Returns false for a weak or unknown
     * algorithm.
     */
    public boolean verifies(AlgorithmIdentifier algorithm, Bytes data, Bytes signature) {
        return Der.read(Der.write(algorithm), "a signature algorithm", value -> X509Signature.of(algorithm))
                .filter(named -> named.isBy(this, data, signature))
                .isPresent();
    }

    boolean isOnlyForPss() {
        return onlyForPss;
    }

    boolean verifies(SignatureAlgorithm algorithm, int saltLength, Bytes data, Bytes signature) {
        if ((onlyForPss && !fitsPssLimit(algorithm, saltLength))
                || algorithm.lengthFault(signature.length()).isPresent()) {
            return false;
        }
        String family = algorithm.keyType().family();
        if (type == null ? !(secp256k1 && family.equals("EC")) : !type.family().equals(family)) {
            return false;
        }
        Provider provider = type == null ? Providers.portable() : Providers.forKeys(type);
        try {
            java.security.Signature engine = algorithm.engine(provider, saltLength);
            engine.initVerify(converted(family, provider));
            engine.update(data.toArray());
            return engine.verify(signature.toArray());
        } catch (GeneralSecurityException | RuntimeException invalid) {
            // Providers throw instead of returning false for a point that is not on its curve, or a malformed
            // signature.
            return false;
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VerifyingKey that && spki.equals(that.spki);
    }

    @Override
    public int hashCode() {
        return spki.hashCode();
    }

    @Override
    public String toString() {
        return type == null
                ? "a key that is not P-256, P-384, P-521, Ed25519, pure ML-DSA or RSA of 2048 to 8192 bits"
                : type + " key";
    }

    private boolean fitsPssLimit(SignatureAlgorithm algorithm, int saltLength) {
        return algorithm.isPss()
                && pssLimit.map(limit -> limit.algorithm() == algorithm && saltLength >= limit.saltLength())
                        .orElse(true);
    }

    private PublicKey converted(String family, Provider provider) throws GeneralSecurityException {
        PublicKey key = converted;
        if (key == null) {
            Bytes plain = onlyForPss ? Der.write(new SubjectPublicKeyInfo(PLAIN_RSA, bits.toArray())) : spki;
            key = KeyFactory.getInstance(family, provider).generatePublic(new X509EncodedKeySpec(plain.toArray()));
            converted = key;
        }
        return key;
    }

    private static boolean isAcceptableRsa(Bytes bits) {
        RSAPublicKey key = Der.read(bits, "an RSA key", RSAPublicKey::getInstance);
        int size = key.getModulus().bitLength();
        int exponent = key.getPublicExponent().bitLength();
        return size >= MIN_RSA_BITS && size <= MAX_RSA_BITS && exponent > 1 && exponent <= MAX_RSA_EXPONENT_BITS;
    }
}
