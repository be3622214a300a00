package org.vouchsafe.cli.admin;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.backup.FolderContents.Gap;
import org.vouchsafe.server.backup.RootKeys;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.node.Backup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = {
            "Back up a MASA or a registrar, even while it is running.",
            "The backup contains the database and, with --dir, also the settings and private keys."
                    + " Keep the file secret."
        })
public final class BackupCommand extends Action {
    @Parameters(paramLabel = "FILE", arity = "0..1", description = "The backup file to write, such as backup.zip.")
    Optional<Path> named = Optional.empty();

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "The backup file to write, as an alternative to the FILE parameter.")
    Optional<Path> out = Optional.empty();

    @Option(names = "--store-only", description = "Back up only the database, without the settings and keys.")
    boolean storeOnly;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        Path file =
                named.or(() -> out).orElseThrow(() -> badUsage("give the backup file to write, such as backup.zip"));
        return target.either((api, printer) -> {
            Optional<Path> folder = storeOnly ? Optional.empty() : target.dir();
            FolderContents contents = FolderContents.NONE;
            List<Gap> gaps = List.of(new Gap("the settings and keys", "only the database was backed up"));
            if (folder.isPresent()) {
                boolean registrar = Files.exists(folder.get().resolve(Registrar.SETTINGS));
                contents = FolderContents.of(folder.get(), registrar ? Registrar.SETTINGS : Masa.SETTINGS, api);
                gaps = Stream.concat(contents.gaps().stream(), absentKeys(api)).toList();
            }
            List<String> roots = RootKeys.among(contents.files());
            Map<String, Long> rows = new Backup(file).create(contents, api);
            printer.result(
                    counts(rows)
                            .put("files", List.copyOf(contents.files().keySet()))
                            .put("root-keys", roots)
                            .put("lacks", gaps.stream().map(BackupCommand::view).toList())
                            .item(),
                    "Saved in " + file + ": " + summary(rows));
            gaps.forEach(gap -> printer.note("The backup does not include " + gap.name() + ": " + gap.reason() + "."));
            roots.forEach(root -> printer.note("The backup contains the private key of a root CA, " + root
                    + ". Anyone who can read the backup can issue certificates under that root."));
        });
    }

    private static Stream<Gap> absentKeys(ApiClient api) {
        return api.at("keys")
                .all()
                .filter(key -> JsonMembers.optional(key, "file").isEmpty())
                .flatMap(key -> JsonMembers.optional(key, "fault")
                        .map(fault -> new Gap("the key " + JsonMembers.text(key, "name"), fault))
                        .stream());
    }

    static JsonBuilder counts(Map<String, Long> rows) {
        JsonBuilder counts = new JsonBuilder();
        rows.forEach(counts::put);
        return counts;
    }

    static String summary(Map<String, Long> rows) {
        return Stream.of("voucher", "device", "owner", "pledge", "token")
                .filter(rows::containsKey)
                .map(table -> rows.get(table) + " " + table + (Objects.equals(rows.get(table), 1L) ? "" : "s"))
                .collect(joining(", ", "", "."));
    }

    private static JsonBuilder view(Gap gap) {
        return new JsonBuilder().put("name", gap.name()).put("reason", gap.reason());
    }
}
