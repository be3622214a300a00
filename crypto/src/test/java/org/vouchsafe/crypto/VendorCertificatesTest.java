package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.ROOT;
import static org.vouchsafe.crypto.Refusals.assertMalformed;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.RSASSAPSSparams;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

/** What vendors' CAs issue. */
@Tag("provider")
class VendorCertificatesTest {
    private static final Credential RSA_CA = Pki.named("RSA CA").ca().selfSigned(KeyType.RSA);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"0", "20", "digest", "max"})
    void pssHasAnySaltInCertificatesRequestsCrlsAndOcsp_Rfc4055Section3_1(String salt) {
        String pss = " -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:" + salt;
        OpenSsl openssl = new OpenSsl(folder).holding(RSA_CA);
        Cert ca = RSA_CA.certificate();
        openssl.write("index", Bytes.utf8("V\t491231235959Z\t\t07\tunknown\t/CN=x\n"));
        openssl.write("ca.cnf", Bytes.utf8("[ca]\ndefault_ca=c\n[c]\ndatabase=index\ndefault_md=sha384\n"));
        openssl.run("req -new -key key.pem -subj /CN=x -out x.csr" + pss);
        openssl.run("x509 -req -in x.csr -CA root.pem -CAkey key.pem -set_serial 7 -out x.pem" + pss);
        openssl.run("ca -config ca.cnf -gencrl -crldays 1 -cert root.pem -keyfile key.pem -out x.crl" + pss);
        Cert leaf = KeyFiles.certificates(folder.resolve("x.pem")).get(0);
        openssl.write("ask", Ocsp.request(leaf, ca));
        openssl.run("ocsp -index index -CA root.pem -rsigner root.pem -rkey key.pem -reqin ask -respout answer"
                + pss.replace("-sigopt", "-rsigopt"));

        assertThat(Csr.read(openssl.read("x.csr")).key()).isEqualTo(ca.key());
        assertThat(leaf.isSignedBy(ca)).isTrue();
        assertThat(Crl.read(openssl.read("x.crl")).isSignedBy(ca)).isTrue();
        assertThat(Ocsp.judge(openssl.read("answer"), leaf, ca, Instant.now()).revoked())
                .isFalse();
        byte[] forged = leaf.der().toArray();
        forged[forged.length - 1] ^= 1;
        assertThat(Cert.parse(Bytes.of(forged)).isSignedBy(ca)).isFalse();
    }

    @Test
    void aSaltThatNoKeyCouldHoldIsNeverAllocated() {
        assertThat(X509Signature.of(pss(222))).isPresent();
        assertThat(X509Signature.of(pss(Integer.MAX_VALUE))).isEmpty();
    }

    @Test
    void aKeyForPssVerifiesOnlyWhatItIsLimitedTo_Rfc4055Section3_3() {
        OpenSsl openssl = new OpenSsl(folder).holding(RSA_CA);
        Bytes data = Bytes.utf8("data");
        openssl.write("data", data);
        openssl.run("dgst -sha256 -sign key.pem -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:32 -out sig data");
        VerifyingKey unlimited = keyUnder(new AlgorithmIdentifier(PKCSObjectIdentifiers.id_RSASSA_PSS));

        assertThat(List.of(unlimited, keyUnder(pss(32)), keyUnder(pss(33))))
                .map(key -> key.verifies(SignatureAlgorithm.PS256, data, openssl.read("sig")))
                .containsExactly(true, true, false);
        assertThat(unlimited.verifies(
                        SignatureAlgorithm.RS256, data, RSA_CA.key().sign(data)))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " -sigopt rsa_padding_mode:pss"})
    void sha1IsNamedWithAWayOutThatWorks(String padding) {
        OpenSsl openssl = new OpenSsl(folder).holding(RSA_CA);
        openssl.run(
                "req -x509 -new -key key.pem -subj /CN=Old -CA root.pem -CAkey key.pem -sha1 -out old.pem" + padding);
        openssl.run("req -new -key key.pem -subj /CN=Old -sha1 -out old.csr" + padding);
        Cert old = KeyFiles.certificates(folder.resolve("old.pem")).get(0);
        Cert device = Pki.issue(Pki.named("Device"), new Credential(RSA_CA.key(), List.of(old)))
                .certificate();

        assertUnverified(
                "SHA-1, which is too weak. Trust \"CN=Old\" directly",
                () -> PathBuilder.ignoringTime(RSA_CA.chain()).toAnchor(device, List.of(old)));
        assertThat(PathBuilder.ignoringTime(List.of(old))
                        .toAnchor(device, List.of())
                        .top())
                .isEqualTo(old);
        assertUnverified("SHA-1", () -> Csr.read(openssl.read("old.csr")));
    }

    @Test
    void aFractionOfASecondIsDropped() {
        Cert root = Cert.parse(endingAt("20550101000000.250Z"));
        assertThat(root.notAfter()).isEqualTo("2055-01-01T00:00:00Z");
        assertThat(root.toJca().getSubjectX500Principal().getName()).isEqualTo("CN=Root");
    }

    @Test
    void anUnreadableCertificateIsNamedInItsBundle() {
        String bundle = Pki.LEAF.certificate().pem() + Pem.encode("CERTIFICATE", endingAt("20550101000000+0100"));
        assertMalformed("block 2 of 2: the certificate \"CN=Root\"", () -> KeyFiles.certificates(Bytes.utf8(bundle)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"masa.example:9443", "https://masa.example/brski", "10.0.0.1"})
    void aMasaUriMayLackItsWrapper(String uri) {
        CertBuilder device = Pki.named("Device").extension(Cert.MASA_URI.getId(), false, Bytes.utf8(uri));
        assertThat(Pki.issue(device, ROOT).certificate().masaUri()).contains(uri);
    }

    private static VerifyingKey keyUnder(AlgorithmIdentifier id) {
        return VerifyingKey.parse(Der.write(
                new SubjectPublicKeyInfo(id, RSA_CA.certificate().key().bits().toArray())));
    }

    private static AlgorithmIdentifier pss(int salt) {
        AlgorithmIdentifier hash = new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha256);
        AlgorithmIdentifier mask = new AlgorithmIdentifier(PKCSObjectIdentifiers.id_mgf1, hash);
        return new AlgorithmIdentifier(
                PKCSObjectIdentifiers.id_RSASSA_PSS,
                new RSASSAPSSparams(hash, mask, new ASN1Integer(salt), new ASN1Integer(1)));
    }

    private static Bytes endingAt(String time) {
        List<Bytes> parts = members(ROOT.certificate().der());
        List<Bytes> fields = members(parts.get(0));
        Bytes end = Tlv.join(0x18, List.of(Bytes.utf8(time)));
        fields.set(4, Tlv.join(Tlv.SEQUENCE, List.of(members(fields.get(4)).get(0), end)));
        parts.set(0, Tlv.join(Tlv.SEQUENCE, fields));
        return Tlv.join(Tlv.SEQUENCE, parts);
    }

    private static List<Bytes> members(Bytes sequence) {
        return new ArrayList<>(Tlv.of(sequence).children(Tlv.SEQUENCE, 1, 10).stream()
                .map(Tlv::encoded)
                .toList());
    }
}
