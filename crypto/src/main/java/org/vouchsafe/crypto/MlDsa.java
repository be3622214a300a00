package org.vouchsafe.crypto;

import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** A parameter set of ML-DSA (FIPS 204 table 2), and the forms of its private keys (RFC 9881 section 6). */
record MlDsa(KeyType type, int publicKeyBytes, int signatureBytes, int expandedKeyBytes) {
    private static final int SEED_BYTES = 32;
    private static final int SEED_TAG = 0x80;
    private static final int EXPANDED_TAG = 0x04;

    /** Empty for a classical type. */
    static Optional<MlDsa> of(KeyType type) {
        return switch (type) {
            case ML_DSA_44 -> Optional.of(new MlDsa(type, 1312, 2420, 2560));
            case ML_DSA_65 -> Optional.of(new MlDsa(type, 1952, 3309, 4032));
            case ML_DSA_87 -> Optional.of(new MlDsa(type, 2592, 4627, 4896));
            case P256, P384, P521, RSA, ED25519 -> Optional.empty();
        };
    }

    /**
     * Reduces an ML-DSA key in PKCS#8 to its seed, or to its expanded key if it has no seed. Other keys are returned
     * unchanged.
     *
     * @throws MalformedException if the key is in none of the three forms, or its seed and expanded key do not match
     */
    static Bytes inShortestForm(Bytes pkcs8) {
        return Der.read(pkcs8, "a private key", value -> {
            PrivateKeyInfo info = PrivateKeyInfo.getInstance(value);
            return KeyType.of(info.getPrivateKeyAlgorithm())
                    .flatMap(MlDsa::of)
                    .map(set ->
                            set.shortest(Tlv.of(Bytes.of(info.getPrivateKey().getOctets()))))
                    .map(key -> Der.write(new DERSequence(new ASN1Encodable[] {
                        new ASN1Integer(0), info.getPrivateKeyAlgorithm(), new DEROctetString(key.toArray())
                    })))
                    .orElse(pkcs8);
        });
    }

    /** The forms are told apart by their tags, never by their lengths. */
    private Bytes shortest(Tlv key) {
        if (key.tag() == SEED_TAG) {
            octets(key, SEED_TAG, SEED_BYTES, "seed");
            return key.encoded();
        } else if (key.tag() == EXPANDED_TAG) {
            octets(key, EXPANDED_TAG, expandedKeyBytes, "expanded key");
            return key.encoded();
        } else if (key.tag() != Tlv.SEQUENCE) {
            throw new MalformedException(
                    "the " + type + " key is not a seed, an expanded key or both (RFC 9881 section 6)");
        }
        List<Tlv> both = key.children(Tlv.SEQUENCE, 2, 2);
        Bytes seed = octets(both.get(0), EXPANDED_TAG, SEED_BYTES, "seed");
        Bytes expanded = octets(both.get(1), EXPANDED_TAG, expandedKeyBytes, "expanded key");
        if (!MessageDigest.isEqual(expand(seed), expanded.toArray())) {
            throw new MalformedException(
                    "the " + type + " key is damaged: its seed does not match its expanded key (RFC 9881 section 8.2)");
        }
        return Tlv.join(SEED_TAG, List.of(seed));
    }

    private Bytes octets(Tlv part, int tag, int length, String what) {
        Bytes whole = part.encoded();
        Bytes content = whole.slice(Math.max(0, whole.length() - length), whole.length());
        if (content.length() != length || !Tlv.join(tag, List.of(content)).equals(whole)) {
            throw new MalformedException("the " + what + " of an " + type + " key has to be " + length + " bytes");
        }
        return content;
    }

    private byte[] expand(Bytes seed) {
        MLDSAParameters parameters = switch (type) {
            case ML_DSA_44 -> MLDSAParameters.ml_dsa_44;
            case ML_DSA_65 -> MLDSAParameters.ml_dsa_65;
            default -> MLDSAParameters.ml_dsa_87;
        };
        return new MLDSAPrivateKeyParameters(parameters, seed.toArray()).getEncoded();
    }
}
