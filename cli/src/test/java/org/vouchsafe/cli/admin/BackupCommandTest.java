package org.vouchsafe.cli.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.node.Backup;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.testing.Crowd;
import org.vouchsafe.voucher.Artifact;

@DisplayName("masa backup, restore and log verify")
class BackupCommandTest extends WithSale {
    @Test
    @DisplayName(
            "a backup taken under load restores to a MASA with the same keys, all earlier vouchers and an intact log")
    void underLoad() throws IOException {
        ApiClient api = masa.api();
        int before;
        try (Crowd<Artifact> crowd = new Crowd<>(2, () -> order(api))) {
            crowd.awaitMore(10);
            done("log verify --save @checkpoint");
            before = crowd.results().size();
            done("backup @backup.zip");
        }
        assertThat(Files.getPosixFilePermissions(file("backup.zip")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        target = "--dir @copy";
        assertThat(done("restore @backup.zip")).contains("1 device", "1 owner");
        assertThat(done("log verify --checkpoint @checkpoint")).startsWith("Intact");
        assertThat(column("voucher list", "id")).hasSizeGreaterThanOrEqualTo(before);
        assertThat(file("copy/keys/signing.pem")).hasSameBinaryContentAs(file("masa/keys/signing.pem"));
        assertThat(file("copy/admin-token")).doesNotExist();
        fails("restore @backup.zip", 1, "in use");
        assertThat(column("owner list", "name")).containsExactly("acme");
    }

    @Test
    @DisplayName("a backup that is cut short, changed or holds a foreign file is refused, and nothing is left behind")
    void damaged() throws IOException {
        done("backup @backup.zip");
        String whole = Files.readString(file("backup.zip"), ISO_8859_1);
        int dump = whole.indexOf("store.dump") + 200;
        int key = whole.indexOf("files/keys/signing.pem") + 200;
        target = "--dir @copy";
        for (String content : List.of(
                "",
                whole.substring(0, whole.length() / 2),
                whole.substring(0, dump) + "????" + whole.substring(dump + 4),
                whole.substring(0, key) + "????" + whole.substring(key + 4),
                whole.replace("files/keys/signing.pem", "files/keys/sighing.pem"),
                whole.replace("files/keys/signing.pem", "filez/keys/signing.pem"),
                whole.replace("files/keys/signing.pem", "files/../a/signing.pem"))) {
            Files.writeString(file("damaged.zip"), content, ISO_8859_1);
            fails("restore @damaged.zip", 2, "damaged.zip");
            assertThat(file("copy")).doesNotExist();
        }
    }

    @Test
    @DisplayName("a whole backup of a rewritten store is refused, and the folder is left empty")
    void rewritten() {
        order(masa.api());
        done("log verify --save @checkpoint");
        change("UPDATE voucher SET owner = 'mallory'");
        assertThat(fails("log verify", 1, "does not match").out()).contains("NOT INTACT", "voucher 1");
        done("backup @backup.zip");
        target = "--dir @copy";
        fails("restore @backup.zip", 1, "voucher 1 has been altered");
        assertThat(file("copy").toFile().list()).containsExactly(".lock");
    }

    @Test
    @DisplayName("a store from a newer release is refused untouched, and so is a backup from one")
    void newer() {
        done("backup @backup.zip");
        try (Home home = Home.take(file("copy"))) {
            assertThatThrownBy(() -> new Backup(file("backup.zip"))
                            .restore(home, Optional.empty(), new Schema("masa", 0), sql -> {}))
                    .hasMessageContaining("supports only versions up to 0");
        }
        change("UPDATE migration SET version = '99' WHERE version = '1'");
        masa.close();
        fails("device list", 1, "Use a newer release");
        try (Database newer = new Database(Database.embedded(file("masa/store")), new Schema("masa", 99))) {
            assertThat(newer.<Long>read(sql -> sql.number("SELECT COUNT(*) FROM device")))
                    .isEqualTo(1);
        }
    }

    @Test
    @DisplayName("from outside, a voucher is found in the log, which only grew since the saved checkpoint")
    void fromOutside() throws IOException {
        target = "--url " + url + " --ca @masa/masa-ca.pem";
        assertThat(run("log verify --save @checkpoint").succeeded().err())
                .contains("not compared with an earlier checkpoint");
        LocalFiles.write(file("voucher"), order(masa.api()).encoded());
        assertThat(
                        done(
                                "log verify --key @masa/log-key.txt --checkpoint @checkpoint --save @checkpoint --voucher @voucher"))
                .contains("5 records", "only been appended", "found in it: 1");
        Files.writeString(
                file("checkpoint"), Files.readString(file("checkpoint")).replace("\n5\n", "\n1\n"));
        fails("log verify --checkpoint @checkpoint", 1, "not signed");
    }

    private void change(String command) {
        try (Database store = new Database(Database.embedded(file("masa/store")), Masa.SCHEMA)) {
            store.change(sql -> sql.update(command));
        }
    }
}
