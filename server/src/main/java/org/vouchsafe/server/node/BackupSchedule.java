package org.vouchsafe.server.node;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.backup.RootKeys;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.settings.YamlFile;

/**
 * Writes a backup whenever the newest one is old enough, and keeps the latest few. Its only persistent state is in
 * files.
 */
final class BackupSchedule {
    private static final Logger LOG = LoggerFactory.getLogger(BackupSchedule.class);
    private static final String SERIES_FILE = "backup-series";
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Duration RETRY = Duration.ofMinutes(5);
    private static final Duration ABANDONED = Duration.ofHours(1);

    private final Home home;
    private final String kind;
    private final InstantSource clock;
    private final Path folder;
    private final Duration every;
    private final int keep;
    private final boolean storeOnly;
    private volatile Optional<String> fault = Optional.empty();
    private volatile Optional<Instant> newest = Optional.empty();
    private Instant retryAt = Instant.MIN;
    private Optional<String> filesFault = Optional.empty();

    private BackupSchedule(Fields section, Home home, String kind, InstantSource clock) {
        this.home = home;
        this.kind = kind;
        this.clock = clock;
        folder = section.file(section.required("folder"));
        every = section.parsed("every", Values::span, "1d");
        keep = section.number("keep", 1, 10_000, 7);
        storeOnly = section.flag("store-only", false);
    }

    /** Empty if the section is left out. */
    static Optional<BackupSchedule> read(Fields section, Home home, String kind, InstantSource clock) {
        return section.keys().isEmpty()
                ? Optional.empty()
                : Optional.of(new BackupSchedule(section, home, kind, clock));
    }

    /** Why the last try failed. */
    Optional<String> fault() {
        return fault;
    }

    /** The age of the newest backup, or infinity if there is none. */
    double ageInSeconds() {
        return newest.map(
                        time -> (double) Duration.between(time, clock.instant()).toSeconds())
                .orElse(Double.POSITIVE_INFINITY);
    }

    /**
     * An old backup is deleted only after a new one has been written and read back, and the database has passed the
     * integrity check.
     */
    synchronized void runIfDue(ApiClient api, Runnable soundness) {
        Instant now = clock.instant();
        if (now.isBefore(retryAt)) {
            return;
        }
        try {
            LocalFiles.createPrivateFolder(folder);
            String series = series();
            NavigableMap<Instant, Path> kept = backupsUpTo(now, series);
            newest = Optional.ofNullable(kept.lastEntry()).map(Map.Entry::getKey);
            if (newest.filter(time -> now.isBefore(time.plus(every))).isEmpty()) {
                soundness.run();
                deleteAbandonedDrafts();
                write(folder.resolve(series + STAMP.format(now) + ".zip"), api);
                newest = Optional.of(now);
                soundness.run();
                filesFault = storeOnly ? Optional.empty() : faultOfFiles(api);
                while (filesFault.isEmpty() && kept.size() >= keep) {
                    Files.deleteIfExists(kept.pollFirstEntry().getValue());
                }
            }
            fault = filesFault;
        } catch (IOException | RuntimeException e) {
            LOG.error("the scheduled backup failed", e);
            fault = Optional.of("the scheduled backup failed; see the server log for the cause");
            retryAt = now.plus(every.compareTo(RETRY) < 0 ? every : RETRY);
        }
    }

    /**
     * The server keeps using the keys and settings that it has loaded, so their files can be broken without any other
     * sign of failure.
     */
    private Optional<String> faultOfFiles(ApiClient api) {
        Stream<String> keys = api.at("keys")
                .all()
                .filter(key -> !JsonMembers.text(key, "fault").isEmpty())
                .map(key -> "the key " + JsonMembers.text(key, "name"));
        Optional<String> broken = keys.findFirst();
        try {
            YamlFile.read(home.file(kind + ".yaml"));
        } catch (MalformedException e) {
            broken = Optional.of(kind + ".yaml");
        }
        return broken.map(what -> "the newest backup contains " + what
                + " in a form that cannot be loaded, so older backups are not deleted");
    }

    private void write(Path file, ApiClient api) {
        FolderContents contents =
                storeOnly ? FolderContents.NONE : FolderContents.of(home.folder(), kind + ".yaml", api);
        new Backup(file).create(contents, api);
        LOG.info("saved a backup in {}", file);
        contents.gaps().forEach(gap -> LOG.info("the backup does not include {}: {}", gap.name(), gap.reason()));
        RootKeys.among(contents.files())
                .forEach(root -> LOG.warn("the backup contains the private key of a root CA: {}", root));
    }

    /**
     * The prefix of this server's backup file names. Backups do not include it, so a server that was restored for a
     * test never deletes the original server's backups.
     */
    private String series() {
        if (!home.has(SERIES_FILE)) {
            LocalFiles.write(home.file(SERIES_FILE), Bytes.utf8(Bytes.random(4).hex() + "\n"));
        }
        return kind + "-"
                + Values.name(
                        LocalFiles.read(home.file(SERIES_FILE), 1024).text().strip()) + "-";
    }

    /**
     * Ignores backups dated in the future, which come from a wrong clock. They must neither delay the next backup nor
     * displace a good one.
     */
    private NavigableMap<Instant, Path> backupsUpTo(Instant now, String series) throws IOException {
        NavigableMap<Instant, Path> found = new TreeMap<>();
        for (Path file : filesNamed(Pattern.quote(series) + "\\d{8}T\\d{6}Z\\.zip")) {
            String stamp = String.valueOf(file.getFileName())
                    .substring(series.length())
                    .replace(".zip", "");
            found.put(STAMP.parse(stamp, Instant::from), file);
        }
        return found.headMap(now, true);
    }

    /** Deletes the temporary files that a server leaves if it is killed during a backup. */
    private void deleteAbandonedDrafts() throws IOException {
        for (Path draft : filesNamed("\\.writing\\d+\\.tmp")) {
            if (Files.getLastModifiedTime(draft)
                    .toInstant()
                    .isBefore(clock.instant().minus(ABANDONED))) {
                Files.deleteIfExists(draft);
            }
        }
    }

    private List<Path> filesNamed(String pattern) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> String.valueOf(file.getFileName()).matches(pattern))
                    .toList();
        }
    }
}
