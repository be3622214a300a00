package org.vouchsafe.cli.admin;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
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

@Command(
        name = "import",
        description = {
            "Import devices from a CSV or Excel file, or from their IDevID certificates.",
            "If any entry has an error, nothing is imported."
        })
final class ImportCommand extends Action {
    @Parameters(
            paramLabel = "FILE",
            description = "A CSV, TSV or Excel (.xlsx) file, a plain list of serial numbers, a file of"
                    + " certificates, or a directory of certificates.")
    Path file;

    @Option(
            names = "--owner",
            paramLabel = "NAME",
            description = "Assign all the devices to this owner, given by name or alias, such as acme. Default: the"
                    + " file's owner column, if it has one.")
    Optional<String> owner = Optional.empty();

    @Option(
            names = "--product",
            paramLabel = "NAME",
            description = "The product of all the devices, such as routers. Default: determined from the file or"
                    + " the IDevIDs.")
    Optional<String> product = Optional.empty();

    @Mixin
    SheetOptions reading;

    @Option(
            names = "--transfer",
            description = "Allow the import to transfer devices that already belong to another owner. Default: such"
                    + " an import is refused.")
    boolean transfer;

    @Option(
            names = "--replace-idevids",
            description = "Allow the import to replace IDevID certificates that are already in the inventory."
                    + " Default: such an import is refused.")
    boolean replaceIdevids;

    @Option(names = "--dry-run", description = "Show what the import would do, without changing anything.")
    boolean dryRun;

    @Mixin
    Target target;

    @Override
    public Integer call() {
        if (!Files.isReadable(file)) {
            throw new MalformedException("cannot read " + file + ": "
                    + (Files.exists(file) ? "permission denied" : "no such file or directory"));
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
                    result, (dryRun ? "Dry run, nothing was changed. Would be: " : "Devices: ") + counts(result) + ".");
            if (!printer.json()) {
                JsonMembers.optional(result, "ownerless")
                        .ifPresent(count -> printer.out().println("Devices with no owner: " + count + "."));
                JsonMembers.optional(result, "blocked")
                        .filter(count -> !count.equals("0"))
                        .ifPresent(count -> printer.out().println("Newly blocked: " + count + "."));
                SheetMembers.sentences(result).forEach(printer.out()::println);
                JsonMembers.optional(result, "import-id")
                        .ifPresent(id -> printer.out().println("To undo this import: masa device undo-import " + id));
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

    /**
     * The API's {@code transferred} includes devices that had no owner, and {@code first-owner} says how many. A server
     * of an earlier release does not send that field.
     */
    static String counts(Item.Members result) {
        long sold =
                JsonMembers.optional(result, "first-owner").map(Long::parseLong).orElse(0L);
        long transferred = Long.parseLong(JsonMembers.text(result, "transferred")) - sold;
        return JsonMembers.text(result, "added") + " added, "
                + JsonMembers.text(result, "updated") + " updated, "
                + (sold > 0 ? sold + " sold to a first owner, " : "")
                + transferred + " transferred, "
                + JsonMembers.text(result, "unchanged") + " unchanged";
    }
}
