package org.vouchsafe.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.MasaKeys;
import org.vouchsafe.server.json.JsonMembers;

@DisplayName("masa doctor finds an unsafe key, and its fix works")
class KeyChecksTest extends WithSafeMasa {
    private static final List<String> HOSTS = List.of("masa.example");

    @Test
    void oneRootForTlsAndVouchers() throws IOException {
        Credential root = offline("root.pem");
        KeyFiles.write(MasaKeys.tls(root, HOSTS, Instant.now()), dir.resolve("keys/tls.pem"));
        KeyFiles.write(root.chain(), dir.resolve("masa-ca.pem"));
        Files.delete(dir.resolve("voucher-ca.pem"));
        Files.delete(work.resolve("safe/tls-root.pem"));
        Item.Members finding = unsafe("shared-root", "can sign vouchers");
        assertThat(JsonMembers.text(finding, "caution")).contains("cloud registrar");
        follow(finding);
        findAndFix("root-key", "tls-root.pem");
        assertThat(KeyFiles.certificates(dir.resolve("voucher-ca.pem"))).isEqualTo(root.chain());
    }

    @Test
    void oneKeyForTlsAndVouchers() {
        KeyFiles.write(MasaKeys.tls(offline("root.pem"), HOSTS, Instant.now()), dir.resolve("keys/signing.pem"));
        configure("{'tls': {'certificate': 'keys/signing.pem'}}");
        KeyFiles.write(
                MasaKeys.tls(ca("Public CA"), HOSTS, Instant.now()),
                dir.resolve("fullchain.pem"),
                dir.resolve("privkey.pem"));
        findAndFix("shared-root", "can sign vouchers");
    }

    @Test
    void tlsForLocalhostOnly() {
        KeyFiles.write(
                MasaKeys.tls(offline("tls-root.pem"), List.of("localhost", "::1"), Instant.now()),
                dir.resolve("keys/tls.pem"));
        configure("{'public-url': 'https://vouchers.example'}");
        findAndFix("tls-name", "only for localhost");
        assertThat(KeyFiles.certificates(dir.resolve("keys/tls.pem")).get(0).hosts())
                .contains("vouchers.example");
    }

    @ParameterizedTest
    @CsvSource({"signing, root.pem", "tls, tls-root.pem"})
    void nearExpiryWithTheRootOffline(String key, String root) {
        KeyFiles.write(expiring(offline(root)), dir.resolve("keys/" + key + ".pem"));
        findAndFix("key-expiry", "`" + key + "` expires on");
    }

    @Test
    @DisplayName("it never advises rotating a key that devices hold")
    void nearExpiryOfAKeyThatDevicesHold() {
        KeyFiles.write(expiring(offline("root.pem")), dir.resolve("keys/signing.pem"));
        configure("{'products': {'a': {'claim': 'owner-only', 'pledge-knows-signer': true}}}");
        Item.Members finding = unsafe("key-expiry", "expires on");
        assertThat(JsonMembers.text(finding, "caution")).contains("Do not rotate");
        assertThat(JsonMembers.text(finding, "fix")).doesNotContain("key rotate");
    }

    @Test
    @DisplayName("rotating is not advised when it is the CA that expires")
    void nearExpiryOfACa() {
        Credential issuer = new CertBuilder(Name.of("Issuing CA"), Instant.now())
                .ca()
                .until(Instant.now().plus(Duration.ofDays(29)))
                .issuedBy(offline("root.pem"), KeyType.P256);
        KeyFiles.write(MasaKeys.signing(issuer, Instant.now()), dir.resolve("keys/signing.pem"));
        assertThat(JsonMembers.text(unsafe("key-expiry", "Issuing CA"), "fix")).doesNotContain("key rotate");
    }

    @Test
    void aProductsOwnRootAndKey() throws IOException {
        masa("key", "create", "--product", "a.b", "--type", "p256", "--out", work.resolve("anchor.pem"), "--dir", dir)
                .succeeded();
        Path root = Folders.filesIn(dir.resolve("keys/products")).get(0);
        Path signing = root.resolveSibling("signing.pem");
        Credential next = expiring(KeyFiles.credential(root, root));
        findAndFix("root-key", "keys/products/a.b-");
        Files.delete(signing);
        unsafe("key-expiry", "cannot be loaded");
        KeyFiles.write(next, signing);
        findAndFix("key-expiry", "`products.a.b.signing` expires on");
    }

    @Test
    @DisplayName("a root key is found under any name, and is kept if the offline storage has another file of that name")
    void rootKeyIsNeverLost() throws IOException {
        Path copy = Files.createDirectory(dir.resolve("old")).resolve("spare");
        KeyFiles.write(offline("root.pem"), copy);
        Path other = Files.writeString(work.resolve("safe/old-spare"), "another root");
        Item.Members finding = unsafe("root-key", "old/spare");
        assertThat(JsonMembers.text(finding, "caution")).contains("only copy");
        assertThat(shell(JsonMembers.text(JsonMembers.objects(finding, "fix").get(0), "command"))
                        .status())
                .isNotZero();
        assertThat(copy).exists();
        assertThat(other).hasContent("another root");

        Files.delete(other);
        findAndFix("root-key", "old/spare");
        assertThat(offline("old-spare").chain()).isEqualTo(offline("root.pem").chain());
    }

    @Test
    @DisplayName("it does not advise moving a root key that the server signs with")
    void rootKeyInUse() {
        KeyFiles.write(offline("root.pem"), work.resolve("in-use.pem"));
        configure("{'signing': {'certificate': '../in-use.pem'}}");
        Item.Members finding = unsafe("root-key", "signing.certificate");
        assertThat(JsonMembers.objects(finding, "fix"))
                .allMatch(step -> JsonMembers.optional(step, "command").isEmpty());
        assertThat(doctor().out()).contains("keys/signing.pem is no longer used");
        configure("{'signing': {'certificate': 'keys/signing.pem'}}");
        doctor().succeeded();
    }

    @Test
    void accessForOthers() throws IOException {
        LocalFiles.writeSecret(work.resolve("db.password"), Bytes.utf8("secret"));
        configure("{'database-password-file': '../db.password'}");
        Map<String, String> modes = Map.of(
                "",
                "rwxr-xr-x",
                "store",
                "rwxrwx---",
                "keys/signing.pem",
                "rw-r--r--",
                "keys/log.pem",
                "rw-r-----",
                "../db.password",
                "rw----r--");
        for (Map.Entry<String, String> mode : modes.entrySet()) {
            Files.setPosixFilePermissions(dir.resolve(mode.getKey()), PosixFilePermissions.fromString(mode.getValue()));
        }
        List<Item.Members> found = findings("unsafe");
        assertThat(found)
                .hasSize(modes.size())
                .allMatch(each -> JsonMembers.text(each, "check").equals("permissions"));
        found.forEach(this::follow);
        doctor().succeeded();
    }

    private static Credential expiring(Credential root) {
        return new CertBuilder(Name.of("Old"), Instant.now())
                .until(Instant.now().plus(Duration.ofDays(29)))
                .hosts(HOSTS)
                .issuedBy(root, KeyType.P256);
    }
}
