package org.vouchsafe.cli.admin;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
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
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.Sql;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = {
            "Verify a backup, and restore it into a new data directory or an empty database.",
            "With --db, this also migrates a server from H2 to PostgreSQL."
        })
public final class RestoreCommand extends Action {
    /** What {@link PublicLog#lastSigned} reads. */
    private static final Set<String> LOG_FILES = Set.of("checkpoint", "log-key.txt");

    @Parameters(paramLabel = "FILE", description = "The backup file, such as backup.zip.")
    Path file;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "The data directory to restore into. Files that already exist there are kept. Required"
                    + " unless you give --check.")
    Optional<Path> dir = Optional.empty();

    @Option(
            names = "--db",
            paramLabel = "JDBC_URL",
            description = "The empty database to restore into, such as jdbc:postgresql://db.example.com/masa. It is"
                    + " remembered for later runs. Default: the setting database, or embedded H2.")
    Optional<String> database = Optional.empty();

    @Option(
            names = "--check",
            description = "Only verify the backup, by restoring it into a temporary database that is then deleted.")
    boolean checkOnly;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Override
    public Integer call() {
        Logging.errorsOnly();
        Backup backup = new Backup(file);
        Map<String, Long> rows = backup.check();
        boolean masa = backup.schema().name().equals(Masa.SCHEMA.name());
        Schema current = masa ? Masa.SCHEMA : Registrar.SCHEMA;
        BiConsumer<Home, Sql> inspection = masa ? RestoreCommand::checkLog : (home, sql) -> {};
        if (checkOnly) {
            backup.rehearse(current, LOG_FILES, inspection);
        } else {
            try (Home home = Home.take(dir.orElseThrow(
                    () -> badUsage("give --dir to restore the backup, or --check to only verify it")))) {
                backup.restore(home, database, current, sql -> inspection.accept(home, sql));
            }
        }
        new Printer(out(), err(), json)
                .result(
                        BackupCommand.counts(rows).item(),
                        (checkOnly ? "The backup is valid. It contains " : "Restored: ") + BackupCommand.summary(rows));
        if (checkOnly && !json) {
            out().println("Checked: the checksums match, and the data loads into a temporary database.");
            if (masa) {
                out().println(
                                "Checked: the audit log matches its hashes, and its signed checkpoint if the backup has one.");
            }
        }
        return Shell.DONE;
    }

    private static void checkLog(Home home, Sql sql) {
        StoreCheck.run(sql, PublicLog.lastSigned(home).stream().toList());
    }
}
