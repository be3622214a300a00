package org.vouchsafe.cli.doctor;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Logging;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.node.RunFile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Check a MASA for what is unsafe before going public, and show how to fix it. Changes nothing.",
        footer = "%nExit status: 0 nothing is unsafe, 1 something is unsafe, 2 an error or an incomplete check.")
public final class DoctorCommand extends Action {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @Option(
            names = "--dir",
            required = true,
            paramLabel = "DIR",
            description = "The MASA's data directory. The server may be running or stopped.")
    Path dir;

    @Option(
            names = "--skip",
            split = ",",
            paramLabel = "CHECK",
            description = "Leave out a check whose risk you accept or handle elsewhere, such as backup. Repeatable.")
    List<String> skipped = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() {
        Logging.errorsOnly();
        Report report;
        try {
            report = examine(dataDirectory());
        } catch (IOException e) {
            throw new MalformedException("cannot read " + dir + ": " + LocalFiles.reason(e), e);
        } catch (RuntimeException e) {
            // Other commands end with 1 after some errors, but here 1 has to mean that something is unsafe.
            throw new MalformedException(
                    requireNonNullElse(e.getMessage(), e.getClass().getSimpleName()), e);
        }
        if (json) {
            out().println(Json.pretty(report.json()));
        } else {
            report.print(out());
        }
        return report.exitStatus();
    }

    /** Checked before the directory is locked, because locking would create it. */
    private Path dataDirectory() throws IOException {
        Path real = dir.toRealPath();
        if (Files.isDirectory(real) && !Files.isExecutable(real)) {
            throw new MalformedException("cannot read " + dir + ". Run this command as the server's user");
        } else if (Files.exists(real.resolve(Registrar.SETTINGS))) {
            throw new MalformedException(dir + " is a registrar's data directory, and this command checks only a MASA");
        } else if (!Files.exists(real.resolve(Masa.SETTINGS))) {
            throw new MalformedException(
                    dir + " is not a MASA's data directory: it has no " + Masa.SETTINGS + ". Check --dir");
        } else if (Stream.of(".lock", "keys", "store").map(real::resolve).noneMatch(Files::exists)) {
            throw new MalformedException("no MASA has been started in " + dir
                    + " yet, so there is nothing to check. Run `masa serve` first");
        }
        return real;
    }

    /** Whoever holds the directory's lock is a server, which announces itself, or another command, which ends soon. */
    private Report examine(Path directory) {
        for (long start = System.nanoTime();
                System.nanoTime() - start < PATIENCE.toNanos();
                LockSupport.parkNanos(100_000_000)) {
            Optional<Home> free = Home.tryTake(directory);
            if (free.isPresent()) {
                try (Home home = free.get()) {
                    return runChecks(new StoppedServer(home));
                }
            }
            Optional<ApiClient> api = RunFile.client(directory);
            if (api.isPresent()) {
                return runChecks(new RunningServer(directory, api.get()));
            }
        }
        throw new UnavailableException(dir + " is in use by another command. Try again when that has finished");
    }

    private Report runChecks(Server server) {
        List<Check> checks = Check.all(server, Instant.now());
        List<String> names = checks.stream().map(Check::name).toList();
        for (String name : skipped) {
            if (!names.contains(name)) {
                throw new MalformedException("--skip: there is no check " + SafeText.quoted(name) + ". The checks are "
                        + String.join(", ", names));
            }
        }
        Map<String, List<Finding>> findings = new LinkedHashMap<>();
        for (Check check : checks) {
            findings.put(
                    check.name(),
                    skipped.contains(check.name())
                            ? List.of(Finding.of(Finding.Status.SKIPPED, "Left out by --skip."))
                            : check.run());
        }
        return new Report(server.dir(), server instanceof RunningServer, findings);
    }
}
