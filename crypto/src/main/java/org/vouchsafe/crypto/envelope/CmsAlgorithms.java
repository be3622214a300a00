package org.vouchsafe.crypto.envelope;

import java.util.Optional;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.cms.CMSAlgorithmProtection;
import org.bouncycastle.asn1.cms.SignerInfo;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.oiw.OIWObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.digests.SHAKEDigest;
import org.vouchsafe.crypto.SignatureAlgorithm;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The signature algorithm and the content digest algorithm of a CMS signer. */
record CmsAlgorithms(SignatureAlgorithm signature, ASN1ObjectIdentifier digest) {
    private static final int SHAKE_BYTES = 64;

    /** Refuses a pair that is weak, unknown or ill-matched. */
    static CmsAlgorithms of(SignerInfo info) {
        ASN1ObjectIdentifier digest = info.getDigestAlgorithm().getAlgorithm();
        AlgorithmIdentifier signature = info.getDigestEncryptionAlgorithm();
        // RFC 3370 section 3.2 allows the key's algorithm in place of the signature algorithm. Some ECDSA signers do
        // the same.
        Optional<SignatureAlgorithm> named;
        if (signature.getAlgorithm().equals(PKCSObjectIdentifiers.rsaEncryption)) {
            named = SignatureAlgorithm.find(
                    each -> each.joseName().startsWith("RS") && each.digestOid().equals(digest));
        } else if (signature.getAlgorithm().equals(X9ObjectIdentifiers.id_ecPublicKey)) {
            named = SignatureAlgorithm.find(
                    each -> each.joseName().startsWith("ES") && each.digestOid().equals(digest));
        } else {
            named = SignatureAlgorithm.of(signature);
        }
        return named.filter(each -> goesWith(each, digest))
                .map(each -> new CmsAlgorithms(each, digest))
                .orElseThrow(() -> new MalformedException("the CMS signature algorithm "
                        + SafeText.quoted(signature.getAlgorithm().getId()) + " with the digest "
                        + (digest.equals(OIWObjectIdentifiers.idSHA1) ? "SHA-1" : SafeText.quoted(digest.getId()))
                        + " is weak or not supported"));
    }

    /** The value of the algorithm protection attribute (RFC 6211). */
    static ASN1Encodable protection(AlgorithmIdentifier digest, AlgorithmIdentifier signature) {
        return new CMSAlgorithmProtection(digest, CMSAlgorithmProtection.SIGNATURE, signature);
    }

    /** Whether the algorithm protection attribute matches the algorithms in the SignerInfo. */
    static boolean agree(ASN1Encodable protection, SignerInfo info) {
        CMSAlgorithmProtection signed = CMSAlgorithmProtection.getInstance(protection);
        return signed.getDigestAlgorithm()
                        .getAlgorithm()
                        .equals(info.getDigestAlgorithm().getAlgorithm())
                && info.getDigestEncryptionAlgorithm().equals(signed.getSignatureAlgorithm());
    }

    Bytes hash(Bytes content) {
        if (digest.equals(NISTObjectIdentifiers.id_shake256)) {
            SHAKEDigest shake = new SHAKEDigest(256);
            shake.update(content.toArray(), 0, content.length());
            byte[] hash = new byte[SHAKE_BYTES];
            shake.doFinal(hash, 0, SHAKE_BYTES);
            return Bytes.of(hash);
        }
        return content.digest(
                digest.equals(signature.digestOid())
                        ? signature.digestName()
                        : digest.equals(NISTObjectIdentifiers.id_sha384) ? "SHA-384" : "SHA-256");
    }

    /** ML-DSA takes any digest that is as strong as its parameter set (RFC 9882 section 3.3). */
    private static boolean goesWith(SignatureAlgorithm signature, ASN1ObjectIdentifier digest) {
        if (digest.equals(signature.digestOid())) {
            return true;
        } else if (digest.equals(NISTObjectIdentifiers.id_shake256)) {
            return signature.keyType().isPostQuantum();
        } else if (digest.equals(NISTObjectIdentifiers.id_sha384)) {
            return signature == SignatureAlgorithm.ML_DSA_44 || signature == SignatureAlgorithm.ML_DSA_65;
        }
        return digest.equals(NISTObjectIdentifiers.id_sha256) && signature == SignatureAlgorithm.ML_DSA_44;
    }
}
