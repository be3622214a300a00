package org.vouchsafe.cli.admin;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.Backup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Save a server's store, while it runs; with --dir, also its settings and keys. Keep the file secret.")
public final class BackupCommand extends Action {
    @Parameters(paramLabel = "F", arity = "0..1", description = "The file to write.")
    Optional<Path> named = Optional.empty();

    @Option(names = "--out", paramLabel = "F", description = "The same, as an option.")
    Optional<Path> out = Optional.empty();

    @Option(names = "--store-only", description = "Leave out the settings and keys.")
    boolean storeOnly;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        Path file = named.or(() -> out).orElseThrow(() -> badUsage("name the file to write"));
        return target.either((api, printer) -> report(
                new Backup(file).create(target.dir().filter(folder -> !storeOnly), api), "Saved in " + file, printer));
    }

    static void report(Map<String, Long> rows, String what, Printer printer) {
        JsonBuilder counts = new JsonBuilder();
        rows.forEach(counts::put);
        printer.result(
                counts.item(),
                what + ": "
                        + Stream.of("voucher", "device", "owner", "pledge", "token")
                                .filter(rows::containsKey)
                                .map(table -> rows.get(table) + " " + table
                                        + (Objects.equals(rows.get(table), 1L) ? "" : "s"))
                                .collect(joining(", "))
                        + ".");
    }
}
