package org.vouchsafe.crypto;

import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.ProviderException;
import java.security.SecureRandom;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** A private key, together with the public key that it is known to match. */
public final class SigningKey {
    private final PrivateKey key;
    private final VerifyingKey publicKey;
    private final KeyType type;

    private final Provider provider;

    private SigningKey(PrivateKey key, VerifyingKey publicKey, KeyType type) {
        this(key, publicKey, type, Providers.forKeys(type));
    }

    private SigningKey(PrivateKey key, VerifyingKey publicKey, KeyType type, Provider provider) {
        this.provider = provider;
        this.key = key;
        this.publicKey = publicKey;
        this.type = type;
    }

    public static SigningKey generate(KeyType type) {
        return generate(type, 2048);
    }

    /**
     * Generates an RSA key. The size must be 2048 to 8192 bits, because no other size is accepted anywhere in this
     * library.
     */
    public static SigningKey generateRsa(int bits) {
        if (bits < 2048 || bits > 8192) {
            throw new IllegalArgumentException("an RSA key must have 2048 to 8192 bits, not " + bits);
        }
        return generate(KeyType.RSA, bits);
    }

    private static SigningKey generate(KeyType type, int rsaBits) {
        try {
            KeyPair pair = type.generate(rsaBits);
            return new SigningKey(
                    pair.getPrivate(),
                    VerifyingKey.parse(Bytes.of(pair.getPublic().getEncoded())),
                    type);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("cannot generate a " + type + " key", e);
        }
    }

    /** Loads an unencrypted PKCS#8 key. Empty if it does not match {@code publicKey}. */
    static Optional<SigningKey> matching(Bytes pkcs8, VerifyingKey publicKey) {
        return publicKey.type().flatMap(type -> {
            try {
                PrivateKey key = KeyFactory.getInstance(type.family(), Providers.forKeys(type))
                        .generatePrivate(new PKCS8EncodedKeySpec(pkcs8.toArray()));
                return Optional.of(new SigningKey(key, publicKey, type)).filter(SigningKey::works);
            } catch (GeneralSecurityException | RuntimeException ofAnotherType) {
                return Optional.empty();
            }
        });
    }

    /** Wraps a key that only this provider can use. Empty if it does not match {@code publicKey}. */
    static Optional<SigningKey> held(PrivateKey key, Provider provider, VerifyingKey publicKey) {
        return publicKey
                .type()
                .map(type -> new SigningKey(key, publicKey, type, provider))
                .filter(SigningKey::works);
    }

    /** Whether the key can create a valid signature right now. A key in an HSM can stop working. */
    public boolean works() {
        Bytes challenge = Bytes.random(32);
        try {
            return publicKey.verifies(algorithm(), challenge, sign(challenge));
        } catch (IllegalStateException failed) {
            return false;
        }
    }

    public VerifyingKey publicKey() {
        return publicKey;
    }

    public SignatureAlgorithm algorithm() {
        return type.algorithm();
    }

    /** {@link #algorithm} as the ASN.1 identifier used in certificates and CMS. */
    public AlgorithmIdentifier algorithmIdentifier() {
        return algorithm().identifier();
    }

    /** Signs with {@link #algorithm}. An ECDSA signature is in DER. */
    public Bytes sign(Bytes data) {
        return sign(algorithm(), data);
    }

    Bytes sign(SignatureAlgorithm algorithm, Bytes data) {
        try {
            java.security.Signature engine = algorithm.engine(provider);
            if (type.isPostQuantum()) {
                // Without a source of randomness, Bouncy Castle signs deterministically (RFC 9882 section 4).
                engine.initSign(key, Hedging.RANDOM);
            } else {
                engine.initSign(key);
            }
            engine.update(data.toArray());
            return Bytes.of(engine.sign());
        } catch (GeneralSecurityException | ProviderException e) {
            throw new IllegalStateException("the " + type + " key failed to sign", e);
        }
    }

    /** The key in the form that the JVM's built-in providers need, for TLS. */
    public PrivateKey toJca() {
        type.requireClassical("a certificate for TLS");
        if (key.getEncoded() == null) {
            throw new MalformedException(
                    "a key in a PKCS#11 token can sign vouchers and certificates, but cannot be used for TLS");
        }
        try {
            return KeyFactory.getInstance(type.family()).generatePrivate(new PKCS8EncodedKeySpec(pkcs8().toArray()));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM cannot use a " + type + " key", e);
        }
    }

    /**
     * The key in PKCS#8 version 1, which omits the public key that some Ed25519 parsers reject. For ML-DSA it contains
     * only the seed.
     */
    Bytes pkcs8() {
        PrivateKeyInfo info = PrivateKeyInfo.getInstance(key.getEncoded());
        return MlDsa.inShortestForm(Der.write(new DERSequence(
                new ASN1Encodable[] {new ASN1Integer(0), info.getPrivateKeyAlgorithm(), info.getPrivateKey()})));
    }

    /** Initialized on first use. */
    private static final class Hedging {
        static final SecureRandom RANDOM = new SecureRandom();
    }
}
