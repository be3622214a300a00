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
        description = "Check a module's revision history, labels and breaking-change markers. Exits 1 on an error.")
final class CheckModuleCommand extends Action {
    @Parameters(paramLabel = "MODULE", description = "A .yang file.")
    Path file;

    @Option(
            names = "--path",
            paramLabel = "DIR",
            description = "Where to find imports that are not beside the module. Repeatable.")
    List<Path> folders = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON.")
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
