package org.vouchsafe.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.json.JsonMembers;

@DisplayName("masa doctor finds an unsafe setting, and its fix works")
class SettingsChecksTest extends WithSafeMasa {
    private final Credential testCa = ca("Vouchsafe Test IDevID CA 00");

    @Test
    void inTheSettingsFile() {
        configure("""
      {'products': {'default': {'formats': 'cms'}, 'a.b': {'claim': 'first-claim', 'allow-logged': 'yes'}},
       'revocation': {'fetch': 'off', 'on-failure': 'allow'}, 'admin-listen': {'host': '::'}}""");
        List<Item.Members> found = findings("unsafe");
        assertThat(found)
                .map(each -> JsonMembers.text(each, "check"))
                .containsExactly("claim", "verification", "verification", "verification", "admin-listener");
        found.forEach(this::follow);
        doctor().succeeded();
    }

    @Test
    void adminApiOnThePublicListener() {
        configure("{'admin-listen': null, 'trusted-proxies': ['127.0.0.1']}");
        unsafe("admin-listener", "other machines");
        configure("{'trusted-proxies': null, 'public-url': 'https://masa.example'}");
        unsafe("admin-listener", "other machines");
        configure("{'public-url': null, 'listen': {'host': '0.0.0.0'}}");
        findAndFix("admin-listener", "other machines");
    }

    @Test
    void notesLeaveTheStatusAtZero() {
        configure(
                "{'admin-listen': null, 'backup': {'store-only': true}, 'products': {'a': {'ignore-idevid-expiry': true}}}");
        doctor().succeeded();
        assertThat(checks("note")).containsExactly("claim", "verification", "admin-listener", "signing-key", "backup");
        findings("note").forEach(this::follow);
        assertThat(checks("note")).containsExactly("signing-key", "backup");
    }

    @Test
    void testCaFromTheCommandLine() {
        KeyFiles.write(testCa.chain(), dir.resolve("idevid-cas/test.pem"));
        findAndFix("test-ca", "Test IDevID CA 00");
        assertThat(KeyFiles.certificates(Folders.filesIn(dir.resolve("idevid-cas"))))
                .isEqualTo(MAKER.chain());
    }

    @Test
    void testCaInTheSettingsFile() {
        KeyFiles.write(testCa.chain(), dir.resolve("test.pem"));
        configure("{'products': {'lab': {'claim': 'owner-only', 'idevid-cas': 'test.pem'}}}");
        assertThat(JsonMembers.text(unsafe("test-ca", "product lab"), "fix")).contains("products.lab.idevid-cas");
        configure("{'products': {'lab': {'idevid-cas': null}}}");
        doctor().succeeded();
    }

    @Test
    @DisplayName("removing a test CA from a stored product keeps its real CAs")
    void testCaBesideARealOne() {
        Cert real = ca("Router CA").certificate();
        masa(
                        "product",
                        "set",
                        "routers",
                        "claim=owner-only",
                        "idevid-cas=" + real.pem() + testCa.certificate().pem(),
                        "--dir",
                        dir)
                .succeeded();
        Item.Members finding = unsafe("test-ca", "product routers");
        List<Item.Members> steps = JsonMembers.objects(finding, "fix");
        assertThat(JsonMembers.text(steps.get(0), "text")).contains("Router CA");
        assertThat(shell(JsonMembers.text(steps.get(1), "command")).status())
                .as("without real-cas.pem")
                .isEqualTo(1);

        KeyFiles.write(List.of(real), work.resolve("real-cas.pem"));
        follow(finding);
        doctor().succeeded();
        assertThat(masa("product", "show", "routers", "--dir", dir).out()).contains("Router CA");
    }

    @Test
    @DisplayName("a backup counts only if it is recent, this server's, and intact")
    void backups() throws IOException {
        Path good = Files.move(Folders.filesIn(work.resolve("backups")).get(0), work.resolve("good.zip"));
        Files.copy(good, work.resolve(backupName(Instant.now()).replace("ab12", "cd34")));
        Files.copy(good, work.resolve(backupName(Instant.now().plus(Duration.ofDays(1)))));
        unsafe("backup", "no scheduled backup of this server");
        Files.copy(good, work.resolve(backupName(Instant.now().minus(Duration.ofDays(9)))));
        configure("{'backup': {'every': '1y'}}");
        follow(unsafe("backup", "is from"));
        Files.copy(good, work.resolve(backupName(Instant.now().minus(Duration.ofDays(3)))));
        unsafe("backup", "is from");
        Files.copy(good, work.resolve(backupName(Instant.now().minus(Duration.ofHours(30)))));
        Files.writeString(work.resolve(backupName(Instant.now())), "cut short");
        findAndFix("backup", "is damaged");
    }
}
