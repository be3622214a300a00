package org.vouchsafe.sztp;

import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.bouncycastle.asn1.pkcs.CertificationRequestInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * A server's {@code csr-request}, which travels inside an error (RFC 9646 section 2.3).
 *
 * @param keyAlgorithm the algorithm of the key to generate; empty to use the IDevID's own key
 * @param requestInfo a CertificationRequestInfo for the device to sign, with its own key put in
 */
public record CsrRequest(Optional<Bytes> keyAlgorithm, String format, Optional<Bytes> requestInfo) {
    static final String NAME = "ietf-sztp-csr:csr-request";

    static CsrRequest read(NodeReader node) {
        Optional<Bytes> algorithm = node.container(
                        "key-generation",
                        keys -> keys.container("selected-algorithm", one -> one.requiredBinary("algorithm-identifier")))
                .flatMap(Function.identity());
        String format = node.container(
                        "csr-generation",
                        csr -> csr.container("selected-format", one -> one.requiredText("format-identifier")))
                .flatMap(Function.identity())
                .orElse(CsrOffer.PKCS10);
        return new CsrRequest(algorithm, format, node.binary("cert-req-info"));
    }

    /**
     * Creates the requested PKCS#10 request. {@code subject} is used unless the server supplied {@code requestInfo}.
     */
    public Bytes answer(SigningKey key, Name subject) {
        if (!format.equals(CsrOffer.PKCS10)) {
            throw new MalformedException(
                    "the server asks for a " + SafeText.quoted(format) + ", which was not offered");
        } else if (requestInfo.isEmpty()) {
            return Csr.create(subject, key);
        }
        SubjectPublicKeyInfo own =
                SubjectPublicKeyInfo.getInstance(key.publicKey().spki().toArray());
        CertificationRequestInfo given =
                Der.read(requestInfo.get(), "a CertificationRequestInfo", CertificationRequestInfo::getInstance);
        if (!given.getSubjectPublicKeyInfo().getAlgorithm().equals(own.getAlgorithm())) {
            throw new MalformedException("cert-req-info is for a different key type from the one that was selected");
        }
        CertificationRequestInfo info = new CertificationRequestInfo(given.getSubject(), own, given.getAttributes());
        return Der.write(new CertificationRequest(
                info,
                key.algorithmIdentifier(),
                new DERBitString(key.sign(Der.write(info)).toArray())));
    }

    NodeWriter write() {
        return new NodeWriter()
                .put(
                        "key-generation",
                        keyAlgorithm.map(one -> new NodeWriter()
                                .put("selected-algorithm", new NodeWriter().put("algorithm-identifier", one))))
                .put(
                        "csr-generation",
                        new NodeWriter().put("selected-format", new NodeWriter().put("format-identifier", format)))
                .put("cert-req-info", requestInfo);
    }
}
