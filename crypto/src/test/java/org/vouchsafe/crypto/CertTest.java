package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.X500Name;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

class CertTest {
    @Test
    @DisplayName("RFC 5280 section 4.1: the JVM reads and verifies the certificates that we make")
    void jvmAgrees() throws Exception {
        X509Certificate made = Pki.issue(
                        Pki.named("Registrar").registrar().hosts(List.of("localhost", "127.0.0.1")), Pki.ROOT)
                .certificate()
                .toJca();
        made.verify(Pki.ROOT.certificate().toJca().getPublicKey());
        assertThat(made.getExtendedKeyUsage())
                .containsExactly("1.3.6.1.5.5.7.3.28", "1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2");
        assertThat(made.getSubjectAlternativeNames()).containsExactly(List.of(2, "localhost"), List.of(7, "127.0.0.1"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"1950-01-01T00:00:00Z", "2049-12-31T23:59:59Z", "2050-01-01T00:00:00Z", "9999-12-31T23:59:59Z"})
    @DisplayName("RFC 5280 section 4.1.2.5: validity includes its ends, in both forms of time")
    void validity(Instant time) {
        Cert cert =
                Pki.issue(Pki.named("Brief").from(time).until(time), Pki.ROOT).certificate();
        assertThat(cert.isValidAt(time)).isTrue();
        assertThat(cert.isValidAt(time.minusSeconds(1))).isFalse();
        assertThat(cert.isValidAt(time.plusSeconds(1))).isFalse();
    }

    @Test
    @DisplayName("RFC 5280 section 4.1.1.2: the algorithm outside the signed part is the one inside it")
    void algorithmsDiffer() {
        org.bouncycastle.asn1.x509.Certificate good = Pki.LEAF.certificate().structure();
        Bytes changed = Der.write(new DERSequence(new ASN1Encodable[] {
            good.getTBSCertificate(), SignatureAlgorithm.ES384.identifier(), good.getSignature()
        }));
        assertThat(Cert.parse(changed).isSignedBy(Pki.ROOT.certificate())).isFalse();
    }

    @Test
    @DisplayName("RFC 8995 section 2.3.2: the MASA URI is read, also as UTF8String under the pre-standard OID")
    void masaUri() {
        CertBuilder device = Pki.named("Device");
        assertThat(Pki.issue(device, Pki.ROOT).certificate().masaUri()).isEmpty();
        device.extension("1.3.6.1.4.1.46930.2", false, Der.write(new DERUTF8String("old.example")));
        assertThat(Pki.issue(device, Pki.ROOT).certificate().masaUri()).contains("old.example");
        assertThat(Pki.issue(device.masaUri("masa.example:9443"), Pki.ROOT)
                        .certificate()
                        .masaUri())
                .contains("masa.example:9443");
    }

    @Test
    @DisplayName("RFC 8995 section 2.3.1: the serial number is the subject's one serialNumber, in either string type")
    void serialNumber() {
        Name device = Name.of("Device");
        assertThat(Name.parse(device.withSerialNumber("A-1").der()).serialNumber())
                .contains("A-1");
        assertThat(Name.parse(device.withSerialNumber("A_1").der()).serialNumber())
                .contains("A_1");
        assertThat(device.serialNumber()).isEmpty();
        assertThat(device.withSerialNumber("1").withSerialNumber("2").serialNumber())
                .isEmpty();
    }

    @Test
    @DisplayName("RFC 5280 section 7.1: names match whatever their case and spacing, but not in another order")
    void names() {
        assertThat(Name.of("Root  CA")).isEqualTo(Name.of("root ca")).hasSameHashCodeAs(Name.of("root ca"));
        assertThat(Name.parse(Der.write(new X500Name("O=A,CN=B"))))
                .isNotEqualTo(Name.parse(Der.write(new X500Name("CN=B,O=A"))));
    }

    @Test
    @DisplayName("A subject is printed without its control characters")
    void printing() {
        assertThat(Pki.issue(Pki.named("a\033[2J\nb"), Pki.ROOT).certificate().toString())
                .doesNotContain("\033", "\n");
    }
}
