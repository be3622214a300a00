package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Bytes;

@DisplayName("RFC 6960 section 3.2: accepting a response, as OpenSSL's responder makes it")
class OcspTest {
    private final Credential ca = named("CA").ca().selfSigned(KeyType.P256);
    private final Cert device = Pki.issue(named("Device"), ca).certificate();

    @TempDir
    Path folder;

    @Test
    @DisplayName("the CA's own word counts, good or revoked")
    void byTheCa() {
        assertThat(judge(answer("V", ca), Instant.now()).revoked()).isFalse();
        assertThat(judge(answer("R", ca), Instant.now()).revoked()).isTrue();
    }

    @Test
    @DisplayName("section 4.2.2.2: so does a responder's, if the CA certified it for this and it is still valid")
    void delegated() {
        assertThat(judge(answer("V", Pki.issue(responder(), ca)), Instant.now()).revoked())
                .isFalse();
        Credential namesake = named("CA").ca().selfSigned(KeyType.P256);
        for (Credential unfit : List.of(
                namesake,
                Pki.issue(responder(), namesake),
                Pki.issue(named("Another device"), ca),
                Pki.issue(responder().until(Instant.now().minusSeconds(60)), ca))) {
            assertMalformed("neither the CA nor its responder", () -> judge(answer("V", unfit), Instant.now()));
        }
    }

    @Test
    @DisplayName("section 4.2.2.1: not before thisUpdate, and not after nextUpdate")
    void current() {
        Bytes answer = answer("V", ca);
        assertMalformed("not current", () -> judge(answer, Instant.now().minusSeconds(600)));
        assertMalformed("not current", () -> judge(answer, Instant.now().plusSeconds(3700)));
    }

    @Test
    @DisplayName("a revocation does not go out of date")
    void staleRevocation() {
        assertThat(judge(answer("R", ca), Instant.now().plusSeconds(3700)).revoked())
                .isTrue();
    }

    @Test
    @DisplayName("it has to be definite, and about the certificate that was asked after")
    void definite() {
        Bytes unknown = answer("", ca);
        assertMalformed("does not know", () -> judge(unknown, Instant.now()));
        assertMalformed("did not return a certificate status", () -> judge(Bytes.fromHex("30030a0103"), Instant.now()));
        Cert other = Pki.issue(named("Other"), ca).certificate();
        assertMalformed(
                "another certificate", () -> Ocsp.judge(answer("V", ca), other, ca.certificate(), Instant.now()));
    }

    private Ocsp.Status judge(Bytes answer, Instant time) {
        return Ocsp.judge(answer, device, ca.certificate(), time);
    }

    /** The state is that of the device in the responder's index: V, R, or none. */
    private Bytes answer(String state, Credential signer) {
        OpenSsl openssl = new OpenSsl(folder).holding(signer);
        openssl.write("ca.pem", Bytes.utf8(ca.certificate().pem()));
        openssl.write("request", Ocsp.request(device, ca.certificate()));
        String line = "%s\t491231235959Z\t%s\t%X\tunknown\t/CN=Device\n"
                .formatted(state, state.equals("R") ? "200101000000Z" : "", device.number());
        openssl.write("index", Bytes.utf8(state.isEmpty() ? "" : line));
        openssl.run(
                "ocsp -index index -CA ca.pem -rsigner cert.pem -rkey key.pem -nmin 60 -reqin request -respout answer");
        return openssl.read("answer");
    }

    private static CertBuilder responder() {
        return named("Responder")
                .extension(
                        Extension.extendedKeyUsage.getId(),
                        false,
                        Der.write(new ExtendedKeyUsage(KeyPurposeId.id_kp_OCSPSigning)));
    }

    private static CertBuilder named(String name) {
        return new CertBuilder(Name.of(name), Instant.now());
    }
}
