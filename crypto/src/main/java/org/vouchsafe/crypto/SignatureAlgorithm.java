package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSASSAPSSparams;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.jspecify.annotations.Nullable;

/**
 * The accepted signature algorithms, with their identifiers in JOSE, COSE and ASN.1. No weaker algorithm is accepted.
 */
public enum SignatureAlgorithm {
    ES256("ES256", -7, "1.2.840.10045.4.3.2", "SHA256withECDSA", KeyType.P256, 256),
    ES384("ES384", -35, "1.2.840.10045.4.3.3", "SHA384withECDSA", KeyType.P384, 384),
    ES512("ES512", -36, "1.2.840.10045.4.3.4", "SHA512withECDSA", KeyType.P521, 512),
    RS256("RS256", -257, "1.2.840.113549.1.1.11", "SHA256withRSA", KeyType.RSA, 256),
    RS384("RS384", -258, "1.2.840.113549.1.1.12", "SHA384withRSA", KeyType.RSA, 384),
    RS512("RS512", -259, "1.2.840.113549.1.1.13", "SHA512withRSA", KeyType.RSA, 512),
    PS256("PS256", -37, "1.2.840.113549.1.1.10", "RSASSA-PSS", KeyType.RSA, 256),
    PS384("PS384", -38, "1.2.840.113549.1.1.10", "RSASSA-PSS", KeyType.RSA, 384),
    PS512("PS512", -39, "1.2.840.113549.1.1.10", "RSASSA-PSS", KeyType.RSA, 512),
    EDDSA("EdDSA", -8, "1.3.101.112", "Ed25519", KeyType.ED25519, 512),
    ML_DSA_44("ML-DSA-44", -48, "2.16.840.1.101.3.4.3.17", "ML-DSA-44", KeyType.ML_DSA_44, 512),
    ML_DSA_65("ML-DSA-65", -49, "2.16.840.1.101.3.4.3.18", "ML-DSA-65", KeyType.ML_DSA_65, 512),
    ML_DSA_87("ML-DSA-87", -50, "2.16.840.1.101.3.4.3.19", "ML-DSA-87", KeyType.ML_DSA_87, 512);

    private static final Map<Integer, ASN1ObjectIdentifier> DIGESTS = Map.of(
            256, NISTObjectIdentifiers.id_sha256,
            384, NISTObjectIdentifiers.id_sha384,
            512, NISTObjectIdentifiers.id_sha512);

    private final String joseName;
    private final int coseId;
    private final String oid;
    private final String jcaName;
    private final KeyType keyType;
    private final int digestBits;

    SignatureAlgorithm(String joseName, int coseId, String oid, String jcaName, KeyType keyType, int digestBits) {
        this.joseName = joseName;
        this.coseId = coseId;
        this.oid = oid;
        this.jcaName = jcaName;
        this.keyType = keyType;
        this.digestBits = digestBits;
    }

    /** The first algorithm that matches the predicate, if there is one. */
    public static Optional<SignatureAlgorithm> find(Predicate<SignatureAlgorithm> test) {
        return Stream.of(values()).filter(test).findFirst();
    }

    /**
     * The algorithm for an ASN.1 identifier. RSASSA-PSS must have the parameters of RFC 7518. ML-DSA must have no
     * parameters, not even NULL (RFC 9881 section 2).
     */
    public static Optional<SignatureAlgorithm> of(AlgorithmIdentifier id) {
        String named = id.getAlgorithm().getId();
        return find(each -> each.oid.equals(named) && each.takes(id.getParameters()));
    }

    public String joseName() {
        return joseName;
    }

    public int coseId() {
        return coseId;
    }

    /**
     * The only key type that JOSE and COSE allow with this algorithm. ASN.1 formats allow any key type of the same
     * family.
     */
    public KeyType keyType() {
        return keyType;
    }

    /**
     * The JCA name of the hash. For Ed25519 and ML-DSA, this is the digest algorithm used in CMS (RFC 8419 section 3.1,
     * RFC 9882 section 3.3).
     */
    public String digestName() {
        return "SHA-" + digestBits;
    }

    /** The fixed signature length in bytes for an ML-DSA algorithm, or empty for any other algorithm. */
    public Optional<Integer> mlDsaSignatureBytes() {
        return MlDsa.of(keyType).map(MlDsa::signatureBytes);
    }

    /** An error message if this is an ML-DSA algorithm and its signatures do not have this length. Otherwise empty. */
    public Optional<String> lengthFault(int bytes) {
        return MlDsa.of(keyType)
                .filter(set -> set.signatureBytes() != bytes)
                .map(set -> "an " + this + " signature is " + set.signatureBytes() + " bytes; this one has " + bytes);
    }

    public ASN1ObjectIdentifier digestOid() {
        return requireNonNull(DIGESTS.get(digestBits));
    }

    @Override
    public String toString() {
        return joseName;
    }

    AlgorithmIdentifier identifier() {
        return new AlgorithmIdentifier(new ASN1ObjectIdentifier(oid), keyType == KeyType.RSA ? DERNull.INSTANCE : null);
    }

    java.security.Signature engine(Provider provider) throws GeneralSecurityException {
        return engine(provider, usualSaltLength());
    }

    int usualSaltLength() {
        return digestBits / 8;
    }

    java.security.Signature engine(Provider provider, int saltLength) throws GeneralSecurityException {
        java.security.Signature engine = java.security.Signature.getInstance(jcaName, provider);
        if (isPss()) {
            engine.setParameter(
                    new PSSParameterSpec(digestName(), "MGF1", new MGF1ParameterSpec(digestName()), saltLength, 1));
        }
        return engine;
    }

    boolean isPss() {
        return jcaName.equals("RSASSA-PSS");
    }

    private boolean takes(@Nullable ASN1Encodable parameters) {
        return isPss() ? fitsPss(parameters) : parameters == null || !keyType.isPostQuantum();
    }

    private boolean fitsPss(@Nullable ASN1Encodable parameters) {
        RSASSAPSSparams pss = RSASSAPSSparams.getInstance(parameters);
        return pss != null
                && pss.getHashAlgorithm().getAlgorithm().equals(digestOid())
                && pss.getSaltLength().equals(BigInteger.valueOf(digestBits / 8));
    }
}
