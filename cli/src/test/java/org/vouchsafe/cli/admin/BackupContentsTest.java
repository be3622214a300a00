package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Pem;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.json.JsonMembers;

@DisplayName("What a backup holds, and what it says")
class BackupContentsTest extends Terminal {
    @BeforeEach
    void fill() {
        open().close();
    }

    @Test
    @DisplayName("holds every file that the settings name, whatever it is called, and the restored server starts")
    void named() throws IOException {
        Files.move(file("masa/keys/signing.pem"), place("masa/keys/voucher signer.PEM"));
        Path tls = file("masa/keys/tls.pem");
        KeyFiles.write(KeyFiles.credential(tls, tls), place("masa/pki/web/chain"), file("linked.key"));
        Files.createSymbolicLink(file("masa/pki/web/private"), file("linked.key"));
        KeyFiles.write(ca("Router CA").chain(), place("masa/makers/eu/one ca.txt"));
        KeyFiles.write(domain.chain(), place("masa/idevid-cas/by hand/CA (2)"));
        Files.writeString(file("masa/notes.txt"), "no part of a server");
        settings("""
                signing: {certificate: "keys/voucher signer.PEM"}
                tls: {certificate: ./pki/web/chain, key: pki/web/private}
                products: {routers: {idevid-cas: [makers]}}
                """);
        String keys = done("key list");
        List<String> names = List.of(
                "keys/voucher signer.PEM",
                "pki/web/chain",
                "pki/web/private",
                "makers/eu/one ca.txt",
                "idevid-cas/by hand/CA (2)",
                "voucher-ca.pem");

        Item.Members report = backup();
        assertThat(texts(report, "files")).containsAll(names).doesNotContain("notes.txt", "admin-token");
        assertThat(lacks(report)).isEmpty();
        assertThat(report.require("token")).isEqualTo(Item.of(1));
        target = "--dir @copy";
        done("restore @backup.zip");
        names.forEach(name -> assertThat(file("copy/" + name)).hasSameBinaryContentAs(file("masa/" + name)));
        assertThat(done("key list")).isEqualTo(keys);
    }

    @Test
    @DisplayName("names each thing that it lacks, and holds no password under any name")
    void lacking() throws IOException {
        Files.move(file("masa/keys/signing.pem"), file("outside.pem"));
        Files.move(file("masa/keys/tls.pem"), place("masa/.private/tls.pem"));
        Files.writeString(file("masa/keys/password.key"), "sesame");
        Files.createSymbolicLink(file("masa/alias.pem"), file("masa/keys/password.key"));
        Files.writeString(file("masa/keys/root.bak"), "unknown");
        KeyFiles.write(domain.chain(), file("masa/absolute.pem"));
        settings("""
                signing: {certificate: ../outside.pem, password-file: keys/password.key}
                tls: {certificate: .private/tls.pem, password-env: PATH}
                webhook: {cas: ["%s"]}
                """.formatted(file("masa/absolute.pem")));

        Item.Members report = backup();
        assertThat(lacks(report).keySet())
                .containsExactlyInAnyOrder(
                        "../outside.pem",
                        ".private/tls.pem",
                        "keys/password.key",
                        "alias.pem",
                        "keys/root.bak",
                        "the environment variable PATH",
                        "the path " + file("masa/absolute.pem"));
        assertThat(texts(report, "files")).contains("absolute.pem").doesNotContain("keys/password.key", "alias.pem");
        assertThat(run("backup @backup.zip").succeeded().err())
                .contains(
                        "The backup does not include ../outside.pem: signing.certificate refers to it, but it is outside the data directory.");
        assertThat(run("backup @backup.zip --store-only").succeeded().err())
                .contains("The backup does not include the settings and keys");
    }

    @Test
    @DisplayName("goes by the settings in force and by those that the next start will read")
    void editedWhileRunning() throws IOException {
        Files.move(file("masa/keys/signing.pem"), place("masa/old/signer"));
        settings("signing: {certificate: old/signer}");
        try (Masa masa = open()) {
            masa.listen();
            Files.write(place("masa/lists/big"), new byte[5 << 20]);
            Files.write(file("masa/lists/huge"), new byte[FolderContents.MAX_FILE_BYTES + 1]);
            settings("""
                    signing: {pkcs11: {library: module.so, label: vouchers, pin-file: pin}}
                    revocation: {crl-files: [lists/big, lists/huge, lists/gone]}
                    """);
            Item.Members report = backup();
            assertThat(texts(report, "files")).contains("old/signer", "lists/big");
            assertThat(lacks(report))
                    .containsOnlyKeys("the key of signing", "pin", "lists/huge", "lists/gone")
                    .containsEntry("the key of signing", "it is stored in an HSM");

            settings("signing: [");
            assertThat(lacks(backup())).containsOnlyKeys("the files that masa.yaml refers to");
            target = "";
            fails("restore @backup.zip --check", 2, "invalid YAML");
        }
    }

    @Test
    @DisplayName("says when it holds a root's key, under any name")
    void roots() throws IOException {
        assertThat(run("backup @backup.zip").succeeded().err())
                .contains("private key of a root CA, keys/root.pem", "private key of a root CA, keys/tls-root.pem");
        Path root = file("masa/keys/root.pem");
        KeyFiles.write(KeyFiles.credential(root, root), file("root.crt"), file("masa/bare.key"));
        Files.move(file("masa/keys/tls-root.pem"), file("masa/keys/old one.pem"));
        Files.delete(root);
        Files.writeString(
                file("masa/locked.pem"),
                Pem.encode("ENCRYPTED PRIVATE KEY", Bytes.random(64))
                        + domain.certificate().pem());
        List<String> found = texts(backup(), "root-keys");
        assertThat(found).containsExactly("bare.key", "keys/old one.pem", "locked.pem");
        for (String name : found) {
            Files.delete(file("masa/" + name));
        }
        assertThat(run("backup @backup.zip").succeeded().err()).isEmpty();
    }

    @Test
    @DisplayName("takes more than a thousand files, and refuses whole what it could not restore")
    void many() throws IOException {
        for (int i = 0; i < FolderContents.MAX_FILES; i++) {
            Files.createFile(file("masa/keys/" + i + ".crt"));
            if (i == 1100) {
                assertThat(texts(backup(), "files")).hasSizeGreaterThan(1100);
            }
        }
        fails("backup @more.zip", 2, "more than 10000 files");
        assertThat(file("more.zip")).doesNotExist();
    }

    @Test
    @DisplayName("does the same for a registrar")
    void registrar() throws IOException {
        Registrar.open(
                        Home.take(file("reg")),
                        ServeOptions.loopback(List.of(), InstantSource.system()),
                        RegistrarOptions.NONE)
                .close();
        Files.move(file("reg/keys/domain-ca.pem"), place("reg/our ca/Issuing.PEM"));
        KeyFiles.write(maker.chain(), place("reg/makers/acme"));
        Files.writeString(file("reg/registrar.yaml"), """
                ca: {certificate: our ca/Issuing.PEM}
                known-domains: ../domain.pem
                manufacturers: {acme: {idevid-cas: makers/acme}}
                """);
        target = "--dir @reg";
        Item.Members report = backup();
        assertThat(texts(report, "files")).contains("our ca/Issuing.PEM", "makers/acme", "keys/tls.pem");
        assertThat(texts(report, "root-keys")).containsExactly("our ca/Issuing.PEM");
        assertThat(lacks(report)).containsOnlyKeys("../domain.pem");
        target = "--dir @copy";
        done("restore @backup.zip --check");
        done("restore @backup.zip");
        done("key list");
    }

    private Item.Members backup() {
        return Json.read(Bytes.utf8(done("backup @backup.zip --json"))).asMembers("the report");
    }

    private void settings(String text) throws IOException {
        Files.writeString(file("masa/masa.yaml"), text);
    }

    private Path place(String name) throws IOException {
        Files.createDirectories(file(name).getParent());
        return file(name);
    }

    private static List<String> texts(Item.Members report, String name) {
        return report.require(name).asArray(name).stream()
                .map(each -> each.asText(name))
                .toList();
    }

    private static Map<String, String> lacks(Item.Members report) {
        Map<String, String> all = new TreeMap<>();
        JsonMembers.objects(report, "lacks")
                .forEach(each -> all.put(JsonMembers.text(each, "name"), JsonMembers.text(each, "reason")));
        return all;
    }
}
