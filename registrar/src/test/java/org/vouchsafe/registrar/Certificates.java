package org.vouchsafe.registrar;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.bouncycastle.asn1.pkcs.CertificationRequestInfo;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Csr;
import org.vouchsafe.crypto.Der;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.SigningKey;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;

/** Short ways to certificates and certification requests. */
public final class Certificates {
    private Certificates() {}

    public static CertBuilder named(String name) {
        return new CertBuilder(Name.of(name), Instant.now());
    }

    public static Credential root(String name) {
        return named(name).ca().selfSigned(KeyType.P256);
    }

    public static Credential issue(CertBuilder builder, Credential ca) {
        return builder.issuedBy(ca, KeyType.P256);
    }

    public static CertBuilder expired(CertBuilder builder) {
        return builder.from(Instant.now().minus(Duration.ofDays(2)))
                .until(Instant.now().minus(Duration.ofDays(1)));
    }

    public static Bytes csr(Name subject) {
        return Csr.create(subject, SigningKey.generate(KeyType.P256));
    }

    /** A well-signed request with one attribute. */
    public static Bytes csr(Name subject, ASN1ObjectIdentifier attribute, ASN1Encodable value) {
        SigningKey key = SigningKey.generate(KeyType.P256);
        CertificationRequestInfo info = new CertificationRequestInfo(
                X500Name.getInstance(subject.der().toArray()),
                SubjectPublicKeyInfo.getInstance(key.publicKey().spki().toArray()),
                new DERSet(new Attribute(attribute, new DERSet(value))));
        return Der.write(new CertificationRequest(
                info,
                key.algorithmIdentifier(),
                new DERBitString(key.sign(Der.write(info)).toArray())));
    }

    /** Those in the body of an EST reply. */
    public static List<Cert> in(WebClient.Reply reply) {
        assertThat(reply.status()).as(reply.excerpt()).isEqualTo(200);
        return KeyFiles.certificates(
                Bytes.fromBase64(TextFiles.withoutSpace(reply.body().text())));
    }
}
