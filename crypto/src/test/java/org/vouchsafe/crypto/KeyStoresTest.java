package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Pki.ROOT;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

/** Key stores and trust stores. */
class KeyStoresTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " -nomac",
                " -keypbe NONE -certpbe NONE -nomac",
                " -certpbe PBE-SHA1-3DES -keypbe PBE-SHA1-3DES"
            })
    void pkcs12WithoutAPasswordIsReadWhileOneIsSet(String options) {
        OpenSsl openssl = new OpenSsl(folder).holding(LEAF);
        String export = "pkcs12 -export -in cert.pem -certfile root.pem -passout pass:" + options;
        openssl.run(export + " -inkey key.pem -out store.p12");
        openssl.run(export + " -nokeys -out trust.p12");
        for (String certificates : new String[] {"store.p12", "trust.p12"}) {
            assertThat(KeyFiles.credential(folder.resolve(certificates), folder.resolve("store.p12"), "for another")
                            .chain())
                    .isEqualTo(LEAF.chain());
        }
    }

    @ParameterizedTest
    @CsvSource({"secret,''", "secret,-certpbe PBE-SHA1-3DES", "sécret,''", "secret,-legacy", "'',-legacy"})
    void aTrustStoreGivesCertificatesThatHaveNoKeyOrName(String password, String options) {
        OpenSsl openssl = new OpenSsl(folder).holding(LEAF);
        openssl.write("password", Bytes.utf8(password + "\n"));
        openssl.run("pkcs12 -export -nokeys -in cert.pem -certfile root.pem -passout file:password -out trust.p12 "
                + options);
        assertThat(KeyFiles.credential(folder.resolve("trust.p12"), folder.resolve("key.pem"), password)
                        .chain())
                .isEqualTo(LEAF.chain());
    }

    @Test
    void jksGivesCertificatesToAnyoneAndKeysForThePassword() throws Exception {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setCertificateEntry("root", ROOT.certificate().toJca());
        store.setKeyEntry("leaf", LEAF.key().toJca(), "secret".toCharArray(), new Certificate[] {
            LEAF.certificate().toJca()
        });
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        store.store(out, "secret".toCharArray());
        Path file = Files.write(folder.resolve("store.jks"), out.toByteArray());
        Bytes content = Bytes.of(out.toByteArray());

        assertThat(KeyFiles.recognizes(content)).isTrue();
        assertThat(KeyFiles.certificates(Bytes.utf8(content.base64()))).isEqualTo(LEAF.chain());
        assertThat(KeyFiles.credential(file, file, "secret").chain()).isEqualTo(LEAF.chain());
        assertMalformed("password does not open", () -> KeyFiles.credential(file, file, "wrong"));
        assertMalformed("the file is encrypted", () -> KeyFiles.credential(file, file, ""));
        Mutations.survivors(content, KeyFiles::certificates);
    }

    @Test
    void aTrustedCertificateIsReadUnlessItIsRejected() {
        OpenSsl openssl = new OpenSsl(folder).holding(LEAF);
        openssl.run("x509 -in root.pem -addtrust serverAuth -addreject emailProtection -setalias a -out good.pem");
        openssl.run("x509 -in root.pem -addreject anyExtendedKeyUsage -out bad.pem");
        assertThat(KeyFiles.certificates(folder.resolve("good.pem"))).isEqualTo(ROOT.chain());
        assertMalformed("\"CN=Root\" is marked as rejected", () -> KeyFiles.certificates(folder.resolve("bad.pem")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"P256", "ED25519", "RSA"})
    void aKeyIsReadInTheFormsOfACertificate(KeyType type) {
        Credential signer = Pki.signer(type);
        OpenSsl files = new OpenSsl(folder).holding(signer);
        String pem = files.read("key.pem").text();
        for (String saved : new String[] {
            pem.replace("\n", "\\n"),
            Bytes.utf8(pem).base64(),
            signer.key().pkcs8().base64()
        }) {
            assertThat(KeyFiles.credential(folder.resolve("cert.pem"), files.write("saved", Bytes.utf8(saved)))
                            .certificate())
                    .isEqualTo(signer.certificate());
        }
    }
}
