package org.vouchsafe.server.node;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.backup.Archive;
import org.vouchsafe.server.backup.EntryNames;
import org.vouchsafe.server.backup.FolderContents;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Dump;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.Sql;

/**
 * Creates, checks and restores a backup. A backup contains the database and, if it was created on the server's machine,
 * files from the data directory.
 */
public final class Backup {
    private final Path file;
    private final Archive archive;

    public Backup(Path file) {
        this.file = file;
        archive = new Archive(file);
    }

    /**
     * Writes the backup atomically, readable only by the file's owner, and verifies it by reading it back. Returns the
     * row count of each table.
     */
    public Map<String, Long> create(FolderContents contents, ApiClient api) {
        AtomicReference<Map<String, Long>> rows = new AtomicReference<>();
        LocalFiles.writeSecret(file, draft -> {
            new Archive(draft).write(contents.files(), api.at("backup")::download);
            rows.set(new Backup(draft).check());
        });
        return requireNonNull(rows.get());
    }

    /** Throws a {@link MalformedException} unless the checksums are correct. Returns the row count of each table. */
    public Map<String, Long> check() {
        archive.forEachFile((name, content) -> {});
        return archive.withDump(Dump::check);
    }

    public Schema schema() {
        return archive.withDump(Dump::schema);
    }

    /**
     * Loads an empty database in one transaction, and adds the files that the data directory lacks. After a failure,
     * both are unchanged once {@code home} is closed.
     *
     * @param current the schema of this release
     * @param inspection examines the loaded data, and throws to roll it back
     */
    public void restore(Home home, Optional<String> url, Schema current, Consumer<Sql> inspection) {
        Schema found = schemaWithin(current);
        Deque<Path> added = new ArrayDeque<>();
        // This runs after the database has been closed.
        home.onClose(() -> added.stream().filter(Files::exists).forEach(Folders::delete));
        if (!home.has("store")) {
            added.push(home.file("store"));
        }
        archive.forEachFile((name, content) -> {
            if (!EntryNames.exists(name, home.folder())) {
                Path place = EntryNames.placeOf(name, home.folder());
                createFolders(requireNonNull(place.getParent()), added);
                added.push(place);
                LocalFiles.writeSecret(place, content);
            }
        });
        String settings = settingsOf(found);
        if (!home.has(settings)) {
            throw new StartupException("the backup contains only the database. First copy " + settings
                    + " and the keys into " + home.folder());
        }
        StoreSettings store = new StoreSettings(home, YamlFile.read(home.file(settings)), url);
        load(store.open(found), inspection);
        store.remember();
        added.clear();
    }

    /**
     * A dry run of {@link #restore}, in a temporary directory and database. No key is extracted, and no database from
     * the settings is opened.
     *
     * @param needed the files that the inspection reads
     */
    public void rehearse(Schema current, Set<String> needed, BiConsumer<Home, Sql> inspection) {
        Schema found = schemaWithin(current);
        String settings = settingsOf(found);
        Path scratch = Folders.scratch();
        try (Home home = Home.take(scratch)) {
            archive.forEachFile((name, content) -> {
                Path place = EntryNames.placeOf(name, scratch);
                if (name.equals(settings) || needed.contains(name)) {
                    LocalFiles.writeSecret(place, content);
                }
                if (name.equals(settings)) {
                    YamlFile.read(place);
                }
            });
            try (Database store = new Database(Database.embedded(home.file("store")), found)) {
                load(store, sql -> inspection.accept(home, sql));
            }
        } finally {
            Folders.delete(scratch);
        }
    }

    private Schema schemaWithin(Schema current) {
        Schema found = schema();
        if (!found.name().equals(current.name())) {
            throw new MalformedException(file + " is not a backup of a " + current.name());
        } else if (found.version() > current.version()) {
            throw new StartupException("the backup has format version " + found.version()
                    + ", but this release supports only versions up to " + current.version());
        }
        return found;
    }

    private void load(Database store, Consumer<Sql> inspection) {
        store.bulkWrite(sql -> {
            // Every database that a server has opened has a token.
            if (sql.number("SELECT COUNT(*) FROM token") > 0) {
                throw new StartupException("the target database is already in use. Restore into a new"
                        + " directory, or with --db into an empty database");
            }
            archive.withDump(dump -> {
                dump.load(sql);
                return true;
            });
            inspection.accept(sql);
            return true;
        });
    }

    private static String settingsOf(Schema schema) {
        return schema.name() + ".yaml";
    }

    private static void createFolders(Path folder, Deque<Path> added) {
        if (!Files.isDirectory(folder)) {
            createFolders(requireNonNull(folder.getParent()), added);
            LocalFiles.createPrivateFolder(folder);
            added.push(folder);
        }
    }
}
