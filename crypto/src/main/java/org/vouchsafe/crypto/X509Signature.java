package org.vouchsafe.crypto;

import java.math.BigInteger;
import java.util.Optional;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSASSAPSSparams;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.operator.DefaultAlgorithmNameFinder;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/**
 * How a certificate, a CRL, a certification request or an OCSP response is signed. Unlike JOSE and COSE, these let the
 * signer choose the length of RSASSA-PSS's salt (RFC 4055 section 3.1).
 */
record X509Signature(SignatureAlgorithm algorithm, int saltLength) {
    /** A longer salt does not fit the largest accepted key, and a provider would allocate whatever length is given. */
    private static final BigInteger LONGEST_SALT = BigInteger.valueOf(1024);

    /** Empty if it is weak or unknown. */
    static Optional<X509Signature> of(AlgorithmIdentifier id) {
        if (!isPss(id)) {
            return SignatureAlgorithm.of(id).map(algorithm -> new X509Signature(algorithm, 0));
        }
        RSASSAPSSparams pss = RSASSAPSSparams.getInstance(id.getParameters());
        if (pss == null
                || pss.getSaltLength().signum() < 0
                || pss.getSaltLength().compareTo(LONGEST_SALT) > 0
                || !pss.getTrailerField().equals(BigInteger.ONE)
                || !masksWithItsHash(pss)) {
            return Optional.empty();
        }
        return SignatureAlgorithm.find(each -> each.isPss()
                        && each.digestOid().equals(pss.getHashAlgorithm().getAlgorithm()))
                .map(algorithm ->
                        new X509Signature(algorithm, pss.getSaltLength().intValue()));
    }

    /** Describes an algorithm that is not accepted, as text to follow "signed with". */
    static String refused(AlgorithmIdentifier id) {
        String name = new DefaultAlgorithmNameFinder().getAlgorithmName(id);
        if (isPss(id)) {
            RSASSAPSSparams pss = RSASSAPSSparams.getInstance(id.getParameters());
            name = pss == null ? "SHA1" : new DefaultAlgorithmNameFinder().getAlgorithmName(pss.getHashAlgorithm());
        }
        if (name.contains("SHA1") || name.contains("SHA-1")) {
            return "SHA-1, which is too weak";
        }
        if (name.contains("MD5")) {
            return "MD5, which is too weak";
        }
        return isPss(id)
                ? "RSA-PSS with a hash, mask or salt that is weak or unknown"
                : "the algorithm " + SafeText.quoted(name) + ", which is weak or unknown";
    }

    boolean isBy(VerifyingKey key, Bytes data, Bytes signature) {
        return key.verifies(algorithm, saltLength, data, signature);
    }

    private static boolean isPss(AlgorithmIdentifier id) {
        return id.getAlgorithm().equals(PKCSObjectIdentifiers.id_RSASSA_PSS);
    }

    private static boolean masksWithItsHash(RSASSAPSSparams pss) {
        AlgorithmIdentifier mask = pss.getMaskGenAlgorithm();
        AlgorithmIdentifier hash = AlgorithmIdentifier.getInstance(mask.getParameters());
        return mask.getAlgorithm().equals(PKCSObjectIdentifiers.id_mgf1)
                && hash != null
                && hash.getAlgorithm().equals(pss.getHashAlgorithm().getAlgorithm());
    }
}
