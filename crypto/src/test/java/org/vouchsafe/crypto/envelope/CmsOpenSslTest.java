package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.nio.file.Path;
import java.util.List;
import org.bouncycastle.cms.CMSSignedData;
import org.bouncycastle.cms.jcajce.JcaSimpleSignerInfoVerifierBuilder;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.OpenSsl;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.data.Bytes;

/** OpenSSL 3.0 has no Ed25519 in CMS, so Bouncy Castle's CMS layer is the second opinion on that. */
@Tag("provider")
class CmsOpenSslTest {
    private static final Bytes PAYLOAD = Bytes.utf8("{\"a\":1}\n");
    private static final String TYPE = "1.2.840.113549.1.9.16.1.40";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(
            names = {"ED25519", "ML_DSA.*"},
            mode = EnumSource.Mode.MATCH_NONE)
    @DisplayName(
            "RFC 5652 section 5.6: openssl verifies what we sign, with its chain and its signing-certificate attribute")
    void ours(KeyType type) {
        OpenSsl openssl = new OpenSsl(folder).holding(Pki.signer(type));
        openssl.write("signed", Cms.sign(PAYLOAD, TYPE, Pki.signer(type), true));
        openssl.run("cms -verify -cades -binary -inform DER -in signed -CAfile root.pem -out content -attime "
                + Pki.NOW.getEpochSecond());
        assertThat(openssl.read("content")).isEqualTo(PAYLOAD);
    }

    @Test
    @DisplayName("RFC 8419 section 3: Bouncy Castle verifies what we sign with Ed25519")
    void oursWithEd25519() throws Exception {
        Credential signer = Pki.signer(KeyType.ED25519);
        CMSSignedData signed =
                new CMSSignedData(Cms.sign(PAYLOAD, TYPE, signer, true).toArray());
        assertThat(signed.getSignerInfos()
                        .iterator()
                        .next()
                        .verify(new JcaSimpleSignerInfoVerifierBuilder()
                                .build(signer.certificate().toJca().getPublicKey())))
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "P256,-md sha256",
        "P256,-md sha384",
        "P384,-md sha384",
        "P521,-md sha512",
        "RSA,-md sha256",
        "RSA,-md sha512",
        "RSA,-keyopt rsa_padding_mode:pss -keyopt rsa_pss_saltlen:digest",
        "P256,-keyid",
        "P256,-stream",
        "P256,-cades",
        "P256,-nocerts",
        "P256,-econtent_type " + TYPE
    })
    @DisplayName("RFC 8366 section 5.4: we verify what openssl signs, in any version and in BER too")
    void theirs(KeyType type, String options) {
        Envelope envelope = Cms.open(signedByOpenSsl(type, options));
        Cert signer = Pki.signer(type).certificate();
        assertThat(envelope.payload()).isEqualTo(PAYLOAD);
        assertThat(envelope.seal().verify(options.equals("-nocerts") ? List.of(signer) : List.of()))
                .isEqualTo(signer);
    }

    @ParameterizedTest
    @CsvSource({"-noattr,no signed attributes", "-md sha1,weak"})
    @DisplayName("RFC 8366bis section 7.1: a signature without attributes, or over SHA-1, is refused")
    void refused(String options, String cause) {
        Bytes signed = signedByOpenSsl(KeyType.RSA, options);
        assertMalformed(cause, () -> Cms.open(signed));
    }

    private Bytes signedByOpenSsl(KeyType type, String options) {
        OpenSsl openssl = new OpenSsl(folder).holding(Pki.signer(type));
        openssl.write("content", PAYLOAD);
        openssl.run("cms -sign -binary -nodetach -in content -outform DER -out signed -signer cert.pem -inkey key.pem "
                + options);
        return openssl.read("signed");
    }
}
