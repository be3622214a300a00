package org.vouchsafe.cli.admin;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.cli.shell.Printer;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.transparency.PublicLog;
import org.vouchsafe.masa.transparency.StoreCheck;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.node.Backup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Check a backup, and restore it into a new folder or an empty database. This also moves H2 to PostgreSQL.")
public final class RestoreCommand extends Action {
    @Parameters(paramLabel = "F", description = "The backup.")
    Path file;

    @Option(names = "--dir", paramLabel = "D", description = "The server's folder. Files that it has already are kept.")
    Optional<Path> dir = Optional.empty();

    @Option(names = "--db", paramLabel = "JDBC", description = "The store, from now on. Default: H2, in the folder.")
    Optional<String> database = Optional.empty();

    @Option(names = "--check", description = "Only check that the file is whole.")
    boolean checkOnly;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() {
        Logging.errorsOnly();
        Backup backup = new Backup(file);
        Map<String, Long> rows = backup.check();
        if (!checkOnly) {
            try (Home home = Home.take(dir.orElseThrow(() -> badUsage("give --dir, or --check")))) {
                if (backup.schema().name().equals(Masa.SCHEMA.name())) {
                    backup.restore(
                            home,
                            database,
                            Masa.SCHEMA,
                            sql -> StoreCheck.run(
                                    sql, PublicLog.lastSigned(home).stream().toList()));
                } else {
                    backup.restore(home, database, Registrar.SCHEMA, sql -> {});
                }
            }
        }
        BackupCommand.report(rows, checkOnly ? "Whole" : "Restored", new Printer(out(), err(), json));
        return Shell.DONE;
    }
}
