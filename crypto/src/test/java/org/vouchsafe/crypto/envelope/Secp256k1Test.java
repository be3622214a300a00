package org.vouchsafe.crypto.envelope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertUnverified;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.OpenSsl;
import org.vouchsafe.crypto.PathBuilder;
import org.vouchsafe.crypto.Pki;
import org.vouchsafe.crypto.data.Bytes;

@Tag("provider")
class Secp256k1Test {
    @TempDir
    Path folder;

    private OpenSsl openssl;
    private Cert signer;

    @BeforeEach
    void makeSigner() {
        openssl = new OpenSsl(folder);
        openssl.run(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:secp256k1 -nodes -subj /CN=Early -keyout key.pem -out cert.pem");
        signer = KeyFiles.certificates(folder.resolve("cert.pem")).get(0);
    }

    @Test
    @DisplayName("A CMS signature on secp256k1 can be checked, but its signer is in no certification path")
    void checkedButNotTrusted() {
        openssl.run("cms -sign -nodetach -in cert.pem -outform DER -out signed -signer cert.pem -inkey key.pem");
        assertThat(Cms.open(openssl.read("signed")).seal().verify(List.of())).isEqualTo(signer);
        assertUnverified(
                "is not P-256", () -> PathBuilder.ignoringTime(List.of(signer)).toAnchor(signer, List.of()));
    }

    @Test
    @DisplayName("RFC 8812 section 3.3: ES256 does not go with a key on secp256k1")
    void notEs256() {
        Seal seal =
                Cose.open(Cose.sign(Bytes.EMPTY, Pki.LEAF, Cose.Headers.NONE)).seal();
        assertThat(seal.candidates(List.of(signer))).isEmpty();
    }
}
