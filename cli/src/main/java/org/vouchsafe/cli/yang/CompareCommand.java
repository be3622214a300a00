package org.vouchsafe.cli.yang;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.yang.Comparison;
import org.vouchsafe.yang.Grade;
import org.vouchsafe.yang.Schema;
import org.vouchsafe.yang.SidFile;
import org.vouchsafe.yang.Version;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "compare",
        description = {
            "Compare two revisions of a YANG module, and classify each change.",
            "The exit status is 1 if any change is not backwards-compatible."
        })
final class CompareCommand extends Action {
    @Parameters(
            index = "0",
            paramLabel = "OLD",
            description = "The .yang file of the old revision, which existing devices implement.")
    Path oldFile;

    @Parameters(index = "1", paramLabel = "NEW", description = "The .yang file of the new revision.")
    Path newFile;

    @Option(
            names = "--path",
            paramLabel = "DIR",
            description = "A directory to search for imported modules that are not in a module's own directory."
                    + " Repeatable. Default: the directory of the other revision.")
    List<Path> folders = new ArrayList<>();

    @Option(
            names = "--wire",
            description = "Report only the changes that affect encoded messages. Changes to groupings and typedefs"
                    + " alone, for example, are left out.")
    boolean wire;

    @Option(
            names = "--leaves",
            split = ",",
            paramLabel = "NAME",
            description = "Report only the changes that affect a device that uses these nodes, given by name or"
                    + " path, such as nonce,serial-number. Implies --wire.")
    List<String> leaves = new ArrayList<>();

    @Option(
            names = "--trust-descriptions",
            description = "Treat changed description statements as editorial. Default: they count as breaking changes.")
    boolean trustDescriptions;

    @Option(
            names = "--sids",
            arity = "2",
            paramLabel = "FILE",
            description = "Also compare two SID files (the numeric identifiers for CBOR): first the old one, then"
                    + " the new one.")
    List<Path> sids = new ArrayList<>();

    @Option(
            names = "--from",
            paramLabel = "VERSION",
            description = "The semantic version of OLD, such as 1.2.0, from which the next version is derived."
                    + " Default: its version label, or 1.0.0.")
    @Nullable
    String from;

    @Option(
            names = "--taken",
            split = ",",
            paramLabel = "VERSION",
            description =
                    "Versions that other revisions already use and that must not be suggested, such as 1.3.0,2.0.0.")
    List<String> taken = new ArrayList<>();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        if (sids.size() > 2) {
            throw badUsage("give --sids once");
        }
        List<Version> used =
                taken.stream().map(String::strip).map(Version::parse).toList();
        Schema older = Schema.read(oldFile, path(newFile));
        Schema newer = Schema.read(newFile, path(oldFile));
        Comparison comparison = narrowed(Comparison.of(older, newer, trustDescriptions));
        Optional<Version> stated = Optional.ofNullable(from)
                .map(Version::parse)
                .or(() -> older.label().flatMap(Version::tryParse));
        Version base = stated.orElse(Version.parse("1.0.0"));
        ComparisonReport report = new ComparisonReport(
                older, newer, comparison, base, stated.isEmpty(), base.next(comparison.moduleVerdict(), used));
        if (json) {
            out().println(Json.pretty(report.view().item()));
        } else {
            report.print(new Printer(out(), err(), false));
        }
        return comparison.verdict() == Grade.NON_BACKWARDS_COMPATIBLE ? Shell.FAILED : Shell.DONE;
    }

    private List<Path> path(Path other) {
        return folders.isEmpty() && Files.exists(other) ? List.of(Schema.folderOf(other)) : folders;
    }

    private Comparison narrowed(Comparison ofModules) {
        Comparison all =
                sids.isEmpty() ? ofModules : ofModules.withSids(SidFile.read(sids.get(0)), SidFile.read(sids.get(1)));
        if (!leaves.isEmpty()) {
            return all.narrowedTo(leaves);
        }
        return wire ? all.onTheWire() : all;
    }
}
