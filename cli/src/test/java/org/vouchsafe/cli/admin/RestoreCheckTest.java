package org.vouchsafe.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

@DisplayName("masa restore, and its --check")
class RestoreCheckTest extends WithSale {
    @Test
    @DisplayName("both refuse a store whose records were rewritten")
    void rewritten() {
        order(masa.api());
        done("log verify");
        change("UPDATE voucher SET owner = ?", "mallory");
        done("backup @backup.zip");
        bothRefuse(1, "voucher 1 has been altered");
    }

    @Test
    @DisplayName("both refuse a store that ends before the checkpoint")
    void behindCheckpoint() throws IOException {
        done("backup @backup.zip");
        order(masa.api());
        done("log verify --save @later");
        add(Map.of(
                "checkpoint",
                Files.readString(file("later")),
                "log-key.txt",
                Files.readString(file("masa/log-key.txt"))));
        bothRefuse(1, "differ from those of a signed checkpoint");
    }

    @Test
    @DisplayName("--check opens no database that the settings name, and takes a backup of the store alone")
    void touchesNothing() throws IOException {
        done("backup @alone.zip --store-only");
        done("backup @backup.zip");
        add(Map.of("masa.yaml", "database: jdbc:h2:file:" + file("live/data")));
        target = "";
        assertThat(done("restore @backup.zip --check"))
                .startsWith("The backup is valid. It contains 1 device")
                .contains("checksums", "audit log");
        assertThat(done("restore @alone.zip --check")).startsWith("The backup is valid. It contains 1 device");
        assertThat(file("live")).doesNotExist();
    }

    @Test
    @DisplayName("both refuse a name that leaves the folder, is hidden, or would choose the store, though it is listed")
    void names() throws IOException {
        done("backup @whole.zip");
        for (String name : List.of(
                "../escaped.pem",
                "keys/../../escaped.pem",
                file("escaped.pem").toString(),
                "..\\escaped.pem",
                "a\\b.pem",
                ".ssh/authorized_keys",
                ".running",
                "database.url",
                "admin-token",
                "Store/data.mv.db",
                "masa.yaml/below",
                "line\nbreak.pem")) {
            Files.write(file("backup.zip"), Files.readAllBytes(file("whole.zip")));
            add(Map.of(name, "forged"));
            bothRefuse(2, "is not allowed in a backup");
            assertThat(file("escaped.pem")).doesNotExist();
        }
    }

    @Test
    @DisplayName("nothing is written through a link that leads out of the folder, and what was written is undone")
    void link() throws IOException {
        done("backup @backup.zip");
        add(Map.of("a/b/c.pem", "first in order"));
        Files.createDirectory(file("copy"));
        Files.createSymbolicLink(file("copy/keys"), Files.createDirectory(file("elsewhere")));
        target = "--dir @copy";
        fails("restore @backup.zip", 2, "would be written outside");
        assertThat(file("elsewhere")).isEmptyDirectory();
        assertThat(file("copy").toFile().list()).containsExactlyInAnyOrder(".lock", "keys");
    }

    @Test
    @DisplayName("an owner and a product that are each over 20 MB come back whole")
    void largeRows() {
        List<Cert> anchors = Stream.generate(() -> new CertBuilder(Name.of("Padded"), Instant.now())
                        .ca()
                        .extension("2.999.1", false, Bytes.fromHex("0483500000").concat(Bytes.of(new byte[0x500000])))
                        .selfSigned(KeyType.P256)
                        .certificate())
                .limit(4)
                .toList();
        String settings = Json.write(new JsonBuilder()
                        .put("idevid-cas", anchors.stream().map(Cert::pem).toList())
                        .item())
                .text();
        change("UPDATE owner SET anchors = ?", Sql.certificates(anchors));
        change("INSERT INTO product VALUES ('large', ?)", settings);
        done("backup @backup.zip");
        target = "--dir @copy";
        done("restore @backup.zip");
        try (Database store = new Database(Database.embedded(file("copy/store")), Masa.SCHEMA)) {
            boolean same = store.read(sql -> sql.list("SELECT * FROM owner", row -> row.certificates("anchors"))
                            .equals(List.of(anchors))
                    && sql.list("SELECT * FROM product", row -> row.text("settings"))
                            .equals(List.of(settings)));
            assertThat(same).isTrue();
        }
    }

    private void bothRefuse(int status, String reason) {
        target = "";
        fails("restore @backup.zip --check", status, reason);
        fails("restore @backup.zip --dir @copy", status, reason);
    }

    private void change(String command, Object value) {
        try (Database store = new Database(Database.embedded(file("masa/store")), Masa.SCHEMA)) {
            store.change(sql -> sql.update(command, value));
        }
    }

    /** Puts files into the backup, with every checksum right. */
    private void add(Map<String, String> files) throws IOException {
        Map<String, byte[]> entries = new TreeMap<>();
        try (ZipFile zip = new ZipFile(file("backup.zip").toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                entries.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
            }
        }
        files.forEach(
                (name, text) -> entries.put("files/" + name, Bytes.utf8(text).toArray()));
        List<String> names = new ArrayList<>();
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file("backup.zip")))) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue());
                if (entry.getKey().startsWith("files/")) {
                    names.add(entry.getKey().substring("files/".length()));
                }
            }
            zip.setComment(Bytes.utf8(String.join("\n", names)).sha256().hex());
        }
    }
}
