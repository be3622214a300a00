package org.vouchsafe.cli.doctor;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.node.Backup;

/** Looks for a recent scheduled backup of this server. */
record BackupCheck(Server server, Instant now) {
    /** A weekly schedule still counts as recent. */
    private static final Duration OLDEST = Duration.ofDays(8);

    private static final Duration GRACE = Duration.ofMinutes(10);
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    void look(Consumer<Finding> report) {
        Optional<Path> configured = server.setting("backup.folder").map(server.dir()::resolve);
        if (configured.isEmpty()) {
            report.accept(Finding.unsafe(
                            "No backups are scheduled. If this machine is lost, so are the keys and the record of who owns each device. (`masa backup` leaves no record here. If you schedule it yourself, add --skip backup.)")
                    .caution(
                            "A backup is not encrypted, and contains the keys in the data directory. Move the root keys offline first.")
                    .step(
                            "Choose a directory on another disk (here /mnt/backups). Under systemd, add it to ReadWritePaths=.")
                    .configure(new JsonBuilder().put("folder", "/mnt/backups").put("every", "1d"), "backup"));
            return;
        }
        Path directory = configured.get();
        Duration every = Values.span(server.setting("backup.every").orElse("1d"));
        Duration limit = Collections.min(List.of(OLDEST, every.multipliedBy(2).plus(GRACE)));
        Map.Entry<Instant, Path> newest = backupsIn(directory).floorEntry(now);
        if (newest == null) {
            report.accept(overdue("There is no scheduled backup of this server in " + directory + "."));
        } else if (newest.getKey().isBefore(now.minus(limit))) {
            String message = "The newest scheduled backup in " + directory + " is from " + newest.getKey() + ".";
            report.accept(
                    every.compareTo(OLDEST) < 0
                            ? overdue(message)
                            : Finding.unsafe(message).configure(new JsonBuilder().put("every", "1d"), "backup"));
        } else {
            requireIntact(newest.getValue(), report);
        }
        if (directory.normalize().startsWith(server.dir())) {
            report.accept(Finding.note("The backups are inside the data directory, and would be lost with it.")
                    .step("Set backup.folder to a directory on another disk, and restart the server."));
        }
        if (server.setting("backup.store-only").filter(Values::flag).isPresent()) {
            report.accept(
                    Finding.note(
                            "backup.store-only is true, so the backups contain no keys or settings. Keep a copy of those yourself."));
        }
    }

    private Finding overdue(String message) {
        Finding finding = Finding.unsafe(message);
        return server instanceof StoppedServer
                ? finding.step("Start the server. It makes an overdue backup within seconds.")
                : finding.step(
                        "Make sure that the server can write to that directory and that the disk has space; its log shows why a backup failed. It tries again within five minutes.");
    }

    private static void requireIntact(Path file, Consumer<Finding> report) {
        if (!Files.isReadable(file)) {
            throw new MalformedException("cannot read " + file + ". Run this command as the server's user");
        }
        try {
            new Backup(file).check();
        } catch (MalformedException e) {
            report.accept(Finding.unsafe("The newest scheduled backup is damaged: " + e.getMessage() + ".")
                    .run(
                            "Rename it, so that the running server makes a new one:",
                            "mv " + ShellText.quote(file) + " " + ShellText.quote(file + ".damaged")));
        }
    }

    /** Several servers can share a directory. The file backup-series tells this one's backups from the others'. */
    private NavigableMap<Instant, Path> backupsIn(Path directory) {
        NavigableMap<Instant, Path> found = new TreeMap<>();
        Path series = server.dir().resolve("backup-series");
        if (!Files.exists(series) || Files.notExists(directory)) {
            return found;
        }
        Pattern names =
                Pattern.compile(Pattern.quote(Masa.SCHEMA.name() + "-"
                                + LocalFiles.read(series, 1024).text().strip()) + "-(\\d{8}T\\d{6}Z)\\.zip");
        for (Path file : Folders.filesIn(directory)) {
            Matcher name = names.matcher(String.valueOf(file.getFileName()));
            if (name.matches()) {
                found.put(STAMP.parse(name.group(1), Instant::from), file);
            }
        }
        return found;
    }
}
