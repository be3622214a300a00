package org.vouchsafe.crypto.envelope;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.crypto.impl.ECDSA;
import java.math.BigInteger;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERSequence;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** JWS and COSE write an ECDSA signature as r and s side by side, and tie each algorithm to one curve. */
final class RawSignatures {
    private RawSignatures() {}

    static Bytes sign(SigningKey key, Bytes data) {
        Bytes signature = key.sign(data);
        int length = ecdsaLength(key.algorithm());
        try {
            return length == 0 ? signature : Bytes.of(ECDSA.transcodeSignatureToConcat(signature.toArray(), length));
        } catch (JOSEException e) {
            throw new IllegalStateException("the cryptography provider returned a malformed signature", e);
        }
    }

    /** The signature in the form that providers verify. */
    static Bytes toDer(SignatureAlgorithm algorithm, Bytes raw) {
        int length = ecdsaLength(algorithm);
        if (length == 0) {
            return ofItsLength(algorithm, raw);
        }
        if (raw.length() != length) {
            throw new MalformedException(
                    "an " + algorithm + " signature is " + length + " bytes, r then s; this one has " + raw.length()
                            + (looksLikeDer(raw) ? " and is ASN.1 DER" : ""));
        }
        return Der.write(new DERSequence(new ASN1Encodable[] {
            new ASN1Integer(new BigInteger(1, raw.slice(0, length / 2).toArray())),
            new ASN1Integer(new BigInteger(1, raw.slice(length / 2, length).toArray()))
        }));
    }

    /** Returns the signature, or throws if the algorithm has a fixed signature length that it does not match. */
    static Bytes ofItsLength(SignatureAlgorithm algorithm, Bytes signature) {
        algorithm.lengthFault(signature.length()).ifPresent(fault -> {
            throw new MalformedException(fault);
        });
        return signature;
    }

    /**
     * Whether the certificate's key suits the algorithm. An unsupported key passes here, so that verification can
     * report what is wrong with it.
     */
    static boolean fits(SignatureAlgorithm algorithm, Cert certificate) {
        return certificate
                .key()
                .type()
                .map(algorithm.keyType()::equals)
                .orElse(!certificate.key().isSecp256k1());
    }

    static boolean looksLikeDer(Bytes signature) {
        return signature.length() > 2 && signature.at(0) == 0x30 && signature.at(1) == signature.length() - 2;
    }

    private static int ecdsaLength(SignatureAlgorithm algorithm) {
        return switch (algorithm.keyType()) {
            case P256 -> 64;
            case P384 -> 96;
            case P521 -> 132;
            case RSA, ED25519, ML_DSA_44, ML_DSA_65, ML_DSA_87 -> 0;
        };
    }
}
