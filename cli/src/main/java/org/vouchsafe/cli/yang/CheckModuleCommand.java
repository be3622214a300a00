package org.vouchsafe.cli.yang;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.yang.Finding;
import org.vouchsafe.yang.HistoryCheck;
import org.vouchsafe.yang.Schema;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description = {
            "Check a YANG module's revision history, version labels and breaking-change markers.",
            "The exit status is 1 if an error is found."
        })
final class CheckModuleCommand extends Action {
    @Parameters(paramLabel = "MODULE", description = "The .yang file to check.")
    Path file;

    @Option(
            names = "--path",
            paramLabel = "DIR",
            description = "A directory to search for imported modules that are not in the module's own directory."
                    + " Repeatable.")
    List<Path> folders = new ArrayList<>();

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        Schema schema = Schema.read(file, folders);
        List<Finding> findings = HistoryCheck.of(schema);
        long errors = findings.stream()
                .filter(finding -> finding.severity() == Finding.Severity.ERROR)
                .count();
        if (!json) {
            Reports.print(findings, out());
        }
        new Printer(out(), err(), json)
                .result(
                        Reports.view(schema)
                                .put("passed", errors == 0)
                                .put("findings", Reports.views(findings))
                                .item(),
                        Reports.title(schema) + ": " + count(errors, "error") + ", "
                                + count(findings.size() - errors, "warning"));
        return errors == 0 ? Shell.DONE : Shell.FAILED;
    }

    private static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
