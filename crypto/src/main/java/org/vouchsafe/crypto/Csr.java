package org.vouchsafe.crypto;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.bouncycastle.asn1.pkcs.CertificationRequestInfo;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** A PKCS#10 certification request whose signature has been verified. Its extensions are never read. */
public final class Csr {
    private final Bytes der;
    private final Name subject;
    private final VerifyingKey key;
    private final boolean hasChallengePassword;
    private final Optional<String> fault;

    private Csr(Bytes der, CertificationRequest request) {
        this.der = der;
        CertificationRequestInfo info = request.getCertificationRequestInfo();
        subject = new Name(info.getSubject());
        key = new VerifyingKey(info.getSubjectPublicKeyInfo());
        hasChallengePassword = Stream.ofNullable(info.getAttributes())
                .flatMap(set -> Stream.of(set.toArray()))
                .anyMatch(each -> Attribute.getInstance(each)
                        .getAttrType()
                        .equals(PKCSObjectIdentifiers.pkcs_9_at_challengePassword));
        fault = faultOf(request, key);
    }

    /**
     * Reads a request in DER, PEM or base64 (with or without line breaks).
     *
     * @throws MalformedException if the input is none of these
     * @throws VerificationException if the request is not signed by its own key, or its key or algorithm is not
     *     accepted
     */
    public static Csr read(Bytes encoded) {
        Bytes der = decode(encoded);
        Csr csr = Der.read(der, "a PKCS#10 request", value -> new Csr(der, CertificationRequest.getInstance(value)));
        if (csr.fault.isPresent()) {
            throw new VerificationException("the certification request" + csr.fault.get());
        }
        return csr;
    }

    /** Creates a request in DER. */
    public static Bytes create(Name subject, SigningKey key) {
        return create(subject, key, key.algorithm());
    }

    /**
     * Creates a request with a hash other than the key's default. The algorithm must belong to the key's family, and
     * must not be RSASSA-PSS.
     */
    public static Bytes create(Name subject, SigningKey key, SignatureAlgorithm algorithm) {
        if (algorithm.isPss()
                || !algorithm
                        .keyType()
                        .family()
                        .equals(key.algorithm().keyType().family())) {
            throw new IllegalArgumentException(key.publicKey() + " cannot sign a request with " + algorithm);
        }
        CertificationRequestInfo info = new CertificationRequestInfo(
                subject.structure(),
                SubjectPublicKeyInfo.getInstance(key.publicKey().spki().toArray()),
                new DERSet());
        return Der.write(new CertificationRequest(
                info,
                algorithm.identifier(),
                new DERBitString(key.sign(algorithm, Der.write(info)).toArray())));
    }

    public Bytes der() {
        return der;
    }

    public Name subject() {
        return subject;
    }

    public VerifyingKey key() {
        return key;
    }

    public boolean hasChallengePassword() {
        return hasChallengePassword;
    }

    private static Optional<String> faultOf(CertificationRequest request, VerifyingKey key) {
        if (key.type().isEmpty()) {
            return Optional.of(" has " + key);
        }
        if (key.isPostQuantum()) {
            return Optional.of(" has an " + key + ". IDevIDs, LDevIDs and agents need a classical key,"
                    + " because this TLS implementation does not support ML-DSA");
        }
        Optional<X509Signature> algorithm = X509Signature.of(request.getSignatureAlgorithm());
        if (algorithm.isEmpty()) {
            return Optional.of(" is signed with " + X509Signature.refused(request.getSignatureAlgorithm())
                    + ". Create it again with SHA-256");
        }
        Bytes signature = Bytes.of(request.getSignature().getOctets());
        return algorithm.get().isBy(key, Der.write(request.getCertificationRequestInfo()), signature)
                ? Optional.empty()
                : Optional.of("'s signature does not verify");
    }

    private static Bytes decode(Bytes encoded) {
        if (encoded.length() > 0 && encoded.at(0) == 0x30) {
            return encoded;
        }
        String text = TextFiles.decode(encoded);
        List<Pem.Block> blocks = Pem.decode(text).stream()
                .filter(block -> block.label().endsWith("REQUEST"))
                .toList();
        if (blocks.size() > 1) {
            throw new MalformedException("there are " + blocks.size() + " certification requests, not one");
        }
        try {
            return blocks.isEmpty()
                    ? Bytes.fromBase64(TextFiles.withoutSpace(text))
                    : blocks.get(0).content();
        } catch (MalformedException e) {
            throw new MalformedException("not a PKCS#10 request in DER, base64 or PEM", e);
        }
    }
}
