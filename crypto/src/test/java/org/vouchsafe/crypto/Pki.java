package org.vouchsafe.crypto;

import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Signature;
import java.time.Instant;
import java.util.EnumMap;
import java.util.Map;
import org.vouchsafe.crypto.data.Bytes;

/** Credentials for tests, made afresh in each run. */
public final class Pki {
    public static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");
    public static final Credential ROOT = named("Root").ca().selfSigned(KeyType.P256);
    public static final Credential LEAF = issue(named("Leaf"), ROOT);

    private static final Map<KeyType, Credential> BY_TYPE = new EnumMap<>(KeyType.class);

    private Pki() {}

    public static CertBuilder named(String commonName) {
        return new CertBuilder(Name.of(commonName), NOW);
    }

    public static Credential issue(CertBuilder builder, Credential issuer) {
        return builder.issuedBy(issuer, KeyType.P256);
    }

    /** One for each type, since RSA keys are slow to make. */
    public static Credential signer(KeyType type) {
        return BY_TYPE.computeIfAbsent(type, it -> named("Signer " + it).issuedBy(ROOT, it));
    }

    public static KeyPair rsa(int bits) throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(bits);
        return generator.generateKeyPair();
    }

    public static VerifyingKey publicKey(KeyPair pair) {
        return VerifyingKey.parse(Bytes.of(pair.getPublic().getEncoded()));
    }

    public static Bytes sign(String jcaAlgorithm, PrivateKey key, Bytes data) throws GeneralSecurityException {
        Signature engine = Signature.getInstance(jcaAlgorithm);
        engine.initSign(key);
        engine.update(data.toArray());
        return Bytes.of(engine.sign());
    }
}
