package org.vouchsafe.cli.doctor;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Backup;
import org.vouchsafe.testing.ProgramRun;

/** Gives each test a copy of a MASA that passes every check, and an operator who follows the printed fixes. */
abstract class WithSafeMasa {
    static final Credential MAKER = ca("Maker CA");
    static final String SAFE = """
            {"admin-listen": {"port": 0}, "backup": {"folder": "../backups"}}""";

    private static @Nullable Path template;

    @TempDir
    Path work;

    /** Its name needs quoting in a shell. */
    Path dir;

    @BeforeEach
    void copyTemplate() throws IOException {
        work = work.toRealPath();
        Path from = template();
        try (Stream<Path> all = Files.walk(from)) {
            for (Path each : all.skip(1).toList()) {
                Files.copy(each, work.resolve(from.relativize(each)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
        dir = Files.move(work.resolve("masa"), work.resolve("it's a masa"));
    }

    private static synchronized Path template() throws IOException {
        if (template == null) {
            Path made = Folders.scratch();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> Folders.delete(made)));
            Path masa = made.resolve("masa");
            ServeOptions options = new ServeOptions(
                    Optional.of("masa.example"),
                    Optional.empty(),
                    Optional.empty(),
                    MAKER.chain(),
                    InstantSource.system());
            try (Masa open = Masa.open(Home.take(masa), options)) {
                open.api().at("products", "default").send("PATCH", new JsonBuilder().put("claim", "first-claim"));
                Files.createDirectory(made.resolve("backups"));
                new Backup(made.resolve(backupName(Instant.now()))).create(FolderContents.NONE, open.api());
            }
            Files.writeString(masa.resolve("backup-series"), "ab12\n");
            Files.writeString(masa.resolve("masa.yaml"), SAFE);
            Files.delete(masa.resolve("admin-token"));
            Files.createDirectory(made.resolve("safe"));
            for (String root : List.of("root.pem", "tls-root.pem")) {
                Files.move(masa.resolve("keys/" + root), made.resolve("safe/" + root));
            }
            template = made;
        }
        return template;
    }

    static String backupName(Instant time) {
        return "backups/masa-ab12-"
                + time.truncatedTo(ChronoUnit.SECONDS).toString().replaceAll("[-:]", "") + ".zip";
    }

    static Credential ca(String name) {
        return new CertBuilder(Name.of(name), Instant.now()).ca().selfSigned(KeyType.P256);
    }

    Credential offline(String name) {
        return KeyFiles.credential(work.resolve("safe/" + name), work.resolve("safe/" + name));
    }

    Masa open() {
        return Masa.open(Home.take(dir), ServeOptions.loopback(List.of(), InstantSource.system()));
    }

    ProgramRun doctor(Object... options) {
        return masa("doctor", "--dir", dir, List.of(options));
    }

    List<Item.Members> findings(String status) {
        return JsonMembers.objects(json(doctor("--json")), "findings").stream()
                .filter(finding -> JsonMembers.text(finding, "status").equals(status))
                .toList();
    }

    List<String> checks(String status) {
        return findings(status).stream()
                .map(finding -> JsonMembers.text(finding, "check"))
                .toList();
    }

    /** Requires exactly one unsafe finding, and returns it. */
    Item.Members unsafe(String check, String message) {
        List<Item.Members> found = findings("unsafe");
        assertThat(found).map(each -> JsonMembers.text(each, "check")).containsExactly(check);
        assertThat(JsonMembers.text(found.get(0), "message")).contains(message);
        return found.get(0);
    }

    /** Requires exactly that finding, follows its fix, and requires that nothing is unsafe afterwards. */
    void findAndFix(String check, String message) {
        follow(unsafe(check, message));
        doctor().succeeded();
    }

    void follow(Item.Members finding) {
        for (Item.Members step : JsonMembers.objects(finding, "fix")) {
            JsonMembers.optional(step, "command")
                    .ifPresent(command -> shell(command).succeeded());
            JsonMembers.optional(step, "settings")
                    .ifPresent(settings -> configure(settings.replace("/mnt/backups", "../new-backups")));
        }
    }

    /** A real shell reads the command. It hands the arguments of masa back, to be run in this process. */
    ProgramRun shell(String command) {
        ProgramRun run = ProgramRun.of(
                work,
                "sh",
                "-c",
                "masa() { printf '%s\\0' \"$@\"; }; sync() { :; }; " + command.replace(ShellText.OFFLINE, "safe"));
        return run.out().contains("\0")
                ? masa(Stream.of(run.out().split("\0"))
                        .map(word -> word.startsWith("safe/") ? work.resolve(word) : word)
                        .toList())
                : run;
    }

    /** Merges JSON, which is YAML too, into masa.yaml. Single quotes count as double ones. */
    void configure(String settings) {
        Path file = dir.resolve("masa.yaml");
        LocalFiles.write(
                file,
                Json.write(merge(
                        Json.read(LocalFiles.read(file, 1 << 20)),
                        Json.read(Bytes.utf8(settings.replace('\'', '"'))))));
    }

    private static Item merge(Item old, Item patch) {
        if (!(old instanceof Item.Members before && patch instanceof Item.Members changes)) {
            return patch;
        }
        Map<Item, Item> merged = new LinkedHashMap<>(before.map());
        changes.map().forEach((key, value) -> merged.merge(key, value, WithSafeMasa::merge));
        merged.values().removeIf(Item.Null.class::isInstance);
        return new Item.Members(merged);
    }

    /** The hash of every file in the data directory. */
    Map<Path, Bytes> contents() throws IOException {
        try (Stream<Path> all = Files.walk(dir)) {
            return all.collect(toMap(
                    file -> file,
                    file -> Files.isDirectory(file)
                            ? Bytes.EMPTY
                            : LocalFiles.read(file, 1 << 24).sha256()));
        }
    }
}
