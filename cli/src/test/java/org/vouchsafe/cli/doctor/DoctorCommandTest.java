package org.vouchsafe.cli.doctor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.incident.IncidentKind;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Node;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("masa doctor")
class DoctorCommandTest extends WithSafeMasa {
    @Test
    void aSafeMasaPassesAndNoByteChanges() throws IOException {
        Map<Path, Bytes> before = contents();
        assertThat(doctor().succeeded().out())
                .contains("[ok] claim", "[note] signing-key", "not running", "Unsafe: 0. Not checked: 0.");
        assertThat(contents()).isEqualTo(before);
    }

    @Test
    @DisplayName("a first start is reported alike whether it runs or not, and is safe once the fixes are followed")
    void firstStart() throws IOException {
        dir = work.resolve("new masa");
        masa("device", "mint", "A1", "--dir", dir, "--out", work.resolve("devices"))
                .succeeded();
        Files.writeString(dir.resolve("masa.yaml"), "{}");
        Folders.delete(work.resolve("safe"));
        Files.createDirectory(work.resolve("safe"));
        assertThat(doctor().status()).isEqualTo(1);
        Item stopped = json(doctor("--json")).require("findings");
        try (Masa masa = open()) {
            masa.listen();
            Item.Members running = json(doctor("--json"));
            assertThat(running.require("server-running")).isEqualTo(Item.of(true));
            assertThat(running.require("findings")).isEqualTo(stopped);
        }
        assertThat(checks("unsafe"))
                .containsExactly("claim", "test-ca", "tls-name", "root-key", "root-key", "admin-token", "backup");

        findings("unsafe").forEach(this::follow);

        follow(unsafe("backup", "no scheduled backup of this server"));
        try (Masa masa = open()) {
            masa.listen();
            Eventually.holds("the server has made a backup", () -> doctor().status() == 0);
        }
    }

    @Test
    @DisplayName("the database of release 0.1.0 is read, and not migrated")
    void earlierRelease() throws IOException {
        Folders.delete(dir.resolve("store"));
        Files.delete(dir.resolve("checkpoint"));
        try (Database old = new Database(Database.embedded(dir.resolve("store")), new Schema("masa", 1))) {
            old.change(sql -> sql.update(
                    "INSERT INTO product (name, settings) VALUES ('default', ?)", "{\"claim\": \"owner-only\"}"));
        }
        Map<Path, Bytes> before = contents();
        assertThat(doctor().succeeded().out()).contains("[note] pending-changes", "cannot be undone", "[ok] claim");
        assertThat(contents()).isEqualTo(before);
    }

    @Test
    @DisplayName("it reads the database of the last --db, unless masa.yaml gives one")
    void otherDatabase() throws IOException {
        Path moved = Files.move(dir.resolve("store"), work.resolve("elsewhere"));
        LocalFiles.writeSecret(dir.resolve("database.url"), Bytes.utf8(Database.embedded(moved)));
        doctor().succeeded();
        configure("{'database': 'jdbc:h2:file:" + work.resolve("absent") + "'}");
        assertThat(checks("not-checked")).contains("claim");
        assertThat(work.resolve("absent.mv.db")).doesNotExist();
    }

    @Test
    @DisplayName("without the database, its checks are reported as not made, and nothing is created")
    void missingDatabase() throws IOException {
        Folders.delete(dir.resolve("store"));
        Map<Path, Bytes> before = contents();
        assertThat(doctor().status()).isEqualTo(2);
        assertThat(checks("not-checked")).contains("claim", "test-ca", "audit-log", "incidents");
        assertThat(contents()).isEqualTo(before);
    }

    @Test
    @DisplayName("it does not log in to an HSM without a PIN, and still makes the other checks")
    void hsmWithoutPin() {
        LocalFiles.writeSecret(dir.resolve("pin"), Bytes.EMPTY);
        configure("{'signing': {'pkcs11': {'library': 'absent.so', 'label': 'key', 'pin-file': 'pin'}}}");
        assertThat(doctor().out()).contains("no PIN is available", "[ok] claim", "[ok] root-key");
        assertThat(checks("not-checked")).containsExactly("shared-root", "key-expiry", "signing-key");
    }

    @Test
    void aFailureIsNotTriedAgain() {
        AtomicInteger tries = new AtomicInteger();
        Once<String> login = new Once<>(() -> {
            throw new MalformedException("wrong PIN, try " + tries.incrementAndGet());
        });
        assertThatThrownBy(login::get).hasMessage("wrong PIN, try 1");
        assertThatThrownBy(login::get).hasMessage("wrong PIN, try 1");
    }

    @Test
    void aSkippedCheckIsShownAsSkipped() {
        configure("{'backup': null}");
        assertThat(doctor("--skip", "backup").succeeded().out())
                .contains("[skipped] backup")
                .doesNotContain("[ok] backup");
        refused(doctor("--skip", "bakup"), "there is no check \"bakup\"");
    }

    @Test
    void otherDirectoriesAreRefusedUntouched() throws IOException {
        Files.writeString(dir.resolve("masa.yaml"), "listen: [");
        refused(doctor(), "masa.yaml");
        dir = work.resolve("other");
        refused(doctor(), "cannot read");
        assertThat(dir).doesNotExist();
        Files.createDirectory(dir);
        refused(doctor(), "is not a MASA's data directory");
        Files.createFile(dir.resolve("masa.yaml"));
        refused(doctor(), "no MASA has been started");
        Files.move(dir.resolve("masa.yaml"), dir.resolve("registrar.yaml"));
        refused(doctor(), "checks only a MASA");
        assertThat(dir.toFile().list()).containsExactly("registrar.yaml");
    }

    @Test
    @DisplayName("for a running server it shows the settings in force, and what a restart would change")
    void pendingSettings() throws IOException {
        try (Masa masa = open()) {
            masa.listen();
            configure("{'revocation': {'on-failure': 'allow'}}");
            Files.setLastModifiedTime(
                    dir.resolve("masa.yaml"), FileTime.from(Instant.now().plusSeconds(60)));
            assertThat(doctor().succeeded().out()).contains("masa.yaml has changed since the server started");
            Files.writeString(dir.resolve("masa.yaml"), "listen: [");
            unsafe("pending-changes", "would not start again");
        }
    }

    @Test
    void criticalIncidents() throws ReflectiveOperationException {
        try (Masa masa = open()) {
            Field field = Masa.class.getDeclaredField("node");
            field.setAccessible(true);
            Incidents incidents = ((Node) field.get(masa)).incidents();
            List<IncidentKind> critical = incidents.kinds().stream()
                    .filter(kind -> kind.priority() == IncidentKind.Priority.CRITICAL)
                    .toList();
            assertThat(critical).map(IncidentKind::name).containsExactlyInAnyOrderElementsOf(StoppedServer.CRITICAL);
            incidents.kinds().stream()
                    .filter(kind -> kind.name().matches("store-failure|key-expiry"))
                    .forEach(kind -> incidents.observe(kind, "tls", Optional.of("a test")));
            incidents.flush();
            assertThat(new RunningServer(dir, masa.api()).openIncidents())
                    .map(Server.OpenIncident::critical)
                    .containsExactlyInAnyOrder(true, false);
        }
        assertThat(checks("note")).contains("incidents");
        findAndFix("incidents", "store-failure");
    }

    @Test
    void aLogWithLostRecords() throws IOException {
        masa("backup", work.resolve("BACKUP.zip"), "--dir", dir).succeeded();
        Path store = dir.resolve("store/data.mv.db");
        byte[] earlier = Files.readAllBytes(store);
        masa("product", "set", "default", "claim=owner-only", "--dir", dir).succeeded();
        Files.write(store, earlier);

        String restore = JsonMembers.text(
                JsonMembers.objects(unsafe("audit-log", "lost or altered"), "fix")
                        .get(0),
                "command");
        dir = work.resolve("new");
        shell(restore.replace("BACKUP", ShellText.quote(work.resolve("BACKUP"))).replace("NEW", ShellText.quote(dir)))
                .succeeded();
        assertThat(checks("ok")).contains("audit-log");
    }

    private static void refused(ProgramRun run, String cause) {
        assertThat(run.status()).as(run.out()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(cause);
    }
}
