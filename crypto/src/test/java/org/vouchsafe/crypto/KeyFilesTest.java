package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.crypto.Pki.LEAF;
import static org.vouchsafe.crypto.Pki.ROOT;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.envelope.Cms;

@Tag("provider")
class KeyFilesTest {
    private static final String CHAIN =
            LEAF.certificate().pem() + ROOT.certificate().pem();

    @TempDir
    Path folder;

    @ParameterizedTest
    @MethodSource("org.vouchsafe.crypto.KeyType#classical")
    @DisplayName("A credential is read as it was written, and openssl reads its key")
    void roundTrip(KeyType type) {
        Credential written = Pki.signer(type);
        KeyFiles.write(written, file("cert.pem"), file("key.pem"));
        assertThat(KeyFiles.credential(file("cert.pem"), file("key.pem")).chain())
                .isEqualTo(written.chain());
        assertThat(Pem.decode(new OpenSsl(folder)
                                .run("pkey -in key.pem -pubout")
                                .out())
                        .get(0)
                        .content())
                .isEqualTo(written.key().publicKey().spki());
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    @DisplayName("A key file is its owner's alone, even where it replaces one that was not")
    void ownerOnly() throws IOException {
        Files.setPosixFilePermissions(Files.createFile(file("key.pem")), PosixFilePermissions.fromString("rw-rw-rw-"));
        KeyFiles.write(LEAF, file("cert.pem"), file("key.pem"));
        LocalFiles.createPrivateFolder(file("keys"));
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file("key.pem"))))
                .isEqualTo("rw-------");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file("keys"))))
                .isEqualTo("rwx------");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("cert.pem", "key.pem", "keys");
    }

    @Test
    @DisplayName("A chain is not written over its own key")
    void oneFile() {
        assertThatThrownBy(() -> KeyFiles.write(LEAF, file("both.pem"), file("./both.pem")))
                .isInstanceOf(IllegalArgumentException.class);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "UTF-16BE,false", "UTF-32LE,true"})
    @DisplayName("PEM is read as editors save it: with CRLF, a byte-order mark, or in UTF-16")
    void encodings(Charset charset, boolean mark) {
        String text = (mark ? "\ufeff" : "") + CHAIN.replace("\n", "\r\n");
        assertThat(KeyFiles.certificates(Bytes.of(text.getBytes(charset)))).isEqualTo(LEAF.chain());
    }

    @Test
    @DisplayName("RFC 7468 section 2: text around the blocks, indentation and other blocks are passed over")
    void textAround() {
        String text =
                "0 s:CN=Leaf\n" + Pem.encode("EC PARAMETERS", Bytes.fromHex("0500")) + CHAIN.indent(4) + "Regards";
        assertThat(KeyFiles.certificates(Bytes.utf8(text))).isEqualTo(LEAF.chain());
    }

    @Test
    @DisplayName("DER, bare base64 and PKCS#7 are found by their content")
    void binaryForms() {
        Bytes der = LEAF.certificate().der();
        Bytes pkcs7 = Cms.certificatesOnly(LEAF.chain());
        assertThat(KeyFiles.certificates(der)).containsExactly(LEAF.certificate());
        assertThat(KeyFiles.certificates(Bytes.utf8(Pem.wrapped(der)))).containsExactly(LEAF.certificate());
        assertThat(KeyFiles.certificates(pkcs7)).hasSameElementsAs(LEAF.chain());
        assertThat(KeyFiles.certificates(Bytes.utf8(Pem.encode("PKCS7", pkcs7))))
                .hasSameElementsAs(LEAF.chain());
    }

    @Test
    @DisplayName("A chain is put in order, whatever the file's")
    void order() {
        KeyFiles.write(LEAF, file("cert.pem"), file("key.pem"));
        KeyFiles.write(List.of(ROOT.certificate(), LEAF.certificate()), file("cert.pem"));
        assertThat(KeyFiles.credential(file("cert.pem"), file("key.pem")).chain())
                .isEqualTo(LEAF.chain());
    }

    @ParameterizedTest
    @CsvSource({
        "P256, pkey -traditional",
        "RSA, pkey -traditional",
        "P384, ec -outform DER",
        "ED25519, pkey -outform DER",
        "P256, pkcs8 -topk8 -passout pass:secret",
        "RSA, pkcs8 -topk8 -outform DER -passout pass:secret",
        "ED25519, pkcs8 -topk8 -scrypt -passout pass:secret"
    })
    @DisplayName("Keys are read in openssl's forms, encrypted ones too")
    void keyForms(KeyType type, String command) {
        new OpenSsl(folder).holding(Pki.signer(type)).run(command + " -in key.pem -out other");
        assertThat(KeyFiles.credential(file("cert.pem"), file("other"), "secret")
                        .key()
                        .publicKey())
                .isEqualTo(Pki.signer(type).key().publicKey());
    }

    @ParameterizedTest
    @CsvSource({"P256,secret", "RSA,secret", "ED25519,secret", "P256,''", "P256,sécret"})
    @DisplayName("RFC 7292: PKCS#12 gives a key and its chain")
    void pkcs12(KeyType type, String password) {
        Path store = export(type, password);
        assertThat(KeyFiles.credential(store, store, password).chain())
                .isEqualTo(Pki.signer(type).chain());
    }

    @Test
    @DisplayName("A missing password and a wrong one are told apart")
    void passwords() {
        Path store = export(KeyType.P256, "secret");
        new OpenSsl(folder).run("pkcs8 -topk8 -passout pass:secret -in key.pem -out locked.pem");
        for (Path locked : List.of(store, file("locked.pem"))) {
            assertMalformed(KeyFiles.PASSWORD_VARIABLE, () -> KeyFiles.credential(file("cert.pem"), locked, ""));
            assertMalformed("password does not open", () -> KeyFiles.credential(file("cert.pem"), locked, "wrong"));
        }
    }

    @Test
    @DisplayName("A key in OpenSSL's old encryption is refused with the command that converts it")
    void oldEncryption() {
        new OpenSsl(folder).holding(LEAF).run("ec -aes128 -passout pass:secret -in key.pem -out old.pem");
        assertMalformed("openssl pkcs8 -topk8", () -> KeyFiles.credential(file("cert.pem"), file("old.pem"), "secret"));
    }

    @Test
    @DisplayName("No key is derived for content from elsewhere, whose sender would choose the cost")
    void noDerivationForStrangers() {
        OpenSsl openssl = new OpenSsl(folder);
        export(KeyType.P256, "");
        openssl.run("pkcs8 -topk8 -passout pass:secret -in key.pem -outform DER -out locked.der");
        assertMalformed("PKCS#12 is read only from a file", () -> KeyFiles.certificates(openssl.read("store.p12")));
        assertMalformed("no certificate was found", () -> KeyFiles.certificates(openssl.read("locked.der")));
        assertThat(KeyFiles.certificates(file("store.p12")))
                .hasSameElementsAs(Pki.signer(KeyType.P256).chain());
    }

    @ParameterizedTest
    @EnumSource
    @DisplayName("A key that is not the certificate's is refused")
    void mismatch(KeyType type) {
        KeyFiles.write(Pki.signer(type), file("cert.pem"), file("key.pem"));
        KeyFiles.write(LEAF.chain(), file("cert.pem"));
        assertMalformed("matches no certificate", () -> KeyFiles.credential(file("cert.pem"), file("key.pem")));
    }

    @Test
    @DisplayName("A file that cannot be used is named, with its fault")
    void faults() {
        OpenSsl files = new OpenSsl(folder).holding(LEAF);
        assertMalformed("absent: no such file", () -> KeyFiles.certificates(file("absent")));
        assertMalformed("is a directory", () -> KeyFiles.certificates(folder));
        assertMalformed("empty: the input is empty", () -> KeyFiles.certificates(files.write("empty", Bytes.EMPTY)));
        assertMalformed(
                "has no END line", () -> KeyFiles.certificates(files.write("cut", Bytes.utf8(CHAIN.substring(0, 99)))));
        assertMalformed("key.pem: no certificate was found", () -> KeyFiles.certificates(file("key.pem")));
        assertMalformed("0 private keys", () -> KeyFiles.credential(file("cert.pem"), file("cert.pem")));
        assertMalformed("larger than 1 KiB", () -> LocalFiles.read(files.write("big", Bytes.random(1025)), 1024));
    }

    private Path export(KeyType type, String password) {
        OpenSsl openssl = new OpenSsl(folder).holding(Pki.signer(type));
        openssl.write("password", Bytes.utf8(password + "\n"));
        openssl.run(
                "pkcs12 -export -in cert.pem -inkey key.pem -certfile root.pem -passout file:password -out store.p12");
        return file("store.p12");
    }

    private Path file(String name) {
        return folder.resolve(name);
    }
}
