package org.vouchsafe.cli.admin;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.SheetOptions;
import org.vouchsafe.cli.shell.Target;
import org.vouchsafe.cli.shell.Uploads;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.sheets.Choices;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "import", description = "Add devices from a sheet or from their IDevIDs: all of them, or none.")
final class ImportCommand extends Action {
    @Parameters(
            paramLabel = "F",
            description = "CSV, TSV, xlsx, a plain list, certificates, or a folder of certificates.")
    Path file;

    @Option(names = "--owner", paramLabel = "NAME", description = "The owner of them all, by name or alias.")
    Optional<String> owner = Optional.empty();

    @Option(names = "--product", paramLabel = "NAME", description = "The product of them all.")
    Optional<String> product = Optional.empty();

    @Mixin
    SheetOptions reading;

    @Option(names = "--transfer", description = "Allow taking devices from their present owners.")
    boolean transfer;

    @Option(names = "--replace-idevids", description = "Allow replacing IDevIDs that are on file.")
    boolean replaceIdevids;

    @Option(names = "--dry-run", description = "Say what would happen, and change nothing.")
    boolean dryRun;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        if (!Files.isReadable(file)) {
            throw new MalformedException("cannot read " + file + ": "
                    + (Files.exists(file) ? "permission denied" : "no such file or folder"));
        }
        Choices choices = reading.choices();
        return target.masaEvenIfNew((api, printer) -> {
            Item.Members result = Uploads.post(
                    SheetMembers.with(api.at("imports"), choices)
                            .with("owner", owner)
                            .with("product", product)
                            .with("transfer", Optional.of(transfer))
                            .with("replace-idevids", Optional.of(replaceIdevids))
                            .with("dry-run", Optional.of(dryRun)),
                    file);
            printer.result(
                    result,
                    (dryRun ? "Dry run, nothing was changed. Would be: " : "Devices: ")
                            + Stream.of("added", "updated", "transferred", "unchanged")
                                    .map(effect -> JsonMembers.text(result, effect) + " " + effect)
                                    .collect(joining(", "))
                            + ".");
            if (!printer.json()) {
                JsonMembers.optional(result, "ownerless")
                        .ifPresent(count -> printer.out().println("With no owner: " + count + "."));
                JsonMembers.optional(result, "blocked")
                        .filter(count -> !count.equals("0"))
                        .ifPresent(count -> printer.out().println("Newly blocked: " + count + "."));
                SheetMembers.sentences(result).forEach(printer.out()::println);
                JsonMembers.optional(result, "import-id")
                        .ifPresent(id -> printer.out().println("To take it back: masa device undo-import " + id));
            }
            printer.warnings(result);
            if (dryRun && !printer.json()) {
                printer.section(
                        "The first rows, as they were read",
                        JsonMembers.objects(result, "preview"),
                        "serial-number",
                        "owner",
                        "product");
            }
        });
    }
}
