package org.vouchsafe.server.node;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.settings.YamlFile;
import org.vouchsafe.server.store.Dump;
import org.vouchsafe.server.store.Schema;
import org.vouchsafe.server.store.Sql;

/** A zip file: a {@link Dump} of the store, and the files of the server's folder, if it was made on that machine. */
public final class Backup {
    private static final String STORE = "store.dump";
    private static final String FILES = "files/";
    private static final int MAX_FILE_BYTES = 4 << 20;
    /** Settings, keys, anchors and the last checkpoint. Nothing else is kept, and nothing else is ever written back. */
    private static final Pattern KEPT = Pattern.compile(
            "((keys|idevid-cas|masa-cas)/)?\\w[\\w.-]*\\.(yaml|pem|crt|cer|der|key|p12|pfx|crl)|checkpoint|log-key\\.txt");

    private final Path file;

    public Backup(Path file) {
        this.file = file;
    }

    /** Writes it whole or not at all, readable by its owner alone, and reads it back. Gives the rows of each table. */
    public Map<String, Long> create(Optional<Path> folder, ApiClient api) {
        AtomicReference<Map<String, Long>> rows = new AtomicReference<>();
        LocalFiles.writeSecret(file, draft -> {
            try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(draft)))) {
                zip.setLevel(Deflater.BEST_SPEED);
                List<String> names = new ArrayList<>();
                // The checkpoint is copied first, so that the store that follows holds all that it speaks of.
                for (Path each : folder.map(Folders::filesIn).orElse(List.of())) {
                    String name =
                            folder.orElseThrow().relativize(each).toString().replace(File.separatorChar, '/');
                    if (KEPT.matcher(name).matches()) {
                        names.add(name);
                        zip.putNextEntry(new ZipEntry(FILES + name));
                        zip.write(LocalFiles.read(each, MAX_FILE_BYTES).toArray());
                    }
                }
                zip.setComment(sumOf(names));
                zip.putNextEntry(new ZipEntry(STORE));
                api.at("backup").download(zip);
            }
            rows.set(new Backup(draft).check());
        });
        return requireNonNull(rows.get());
    }

    /** Throws a {@link MalformedException} unless it is whole. Gives the rows of each table. */
    public Map<String, Long> check() {
        files();
        return withDump(Dump::check);
    }

    public Schema schema() {
        return withDump(Dump::schema);
    }

    /**
     * Fills an empty store, in one transaction, and adds the files that the folder lacks. On failure both are as before, once the folder is closed.
     *
     * @param current the schema of this release
     * @param inspection looks at what has been loaded, and throws to undo it
     */
    public void restore(Home home, Optional<String> url, Schema current, Consumer<Sql> inspection) {
        Schema found = schema();
        if (!found.name().equals(current.name())) {
            throw new MalformedException(file + " is no backup of a " + current.name());
        } else if (found.version() > current.version()) {
            throw new StartupException("the backup has format version " + found.version()
                    + ", and this release knows only up to " + current.version());
        }
        Deque<String> added = new ArrayDeque<>();
        // This runs after the store has been closed.
        home.onClose(() -> added.stream().map(home::file).filter(Files::exists).forEach(Folders::delete));
        Stream.of("store", "keys", "idevid-cas", "masa-cas")
                .filter(name -> !home.has(name))
                .forEach(added::push);
        files().forEach((name, content) -> {
            if (!home.has(name)) {
                added.push(name);
                LocalFiles.createPrivateFolder(requireNonNull(home.file(name).getParent()));
                LocalFiles.writeSecret(home.file(name), content);
            }
        });
        load(home, url, found, inspection);
        added.clear();
    }

    private void load(Home home, Optional<String> url, Schema found, Consumer<Sql> inspection) {
        String settings = found.name() + ".yaml";
        if (!home.has(settings)) {
            throw new StartupException(
                    "the backup holds only the store. First copy " + settings + " and the keys into " + home.folder());
        }
        StoreSettings store = new StoreSettings(home, YamlFile.read(home.file(settings)), url);
        store.open(found).change(sql -> {
            // Every store that a server has opened has a token.
            if (sql.number("SELECT COUNT(*) FROM token") > 0) {
                throw new StartupException(
                        "that store is in use. Restore into a new folder, or with --db into an empty database");
            }
            withDump(dump -> {
                dump.load(sql);
                return true;
            });
            inspection.accept(sql);
        });
        store.remember();
    }

    private Map<String, Bytes> files() {
        return withZip(zip -> {
            Map<String, Bytes> files = new TreeMap<>();
            for (ZipEntry entry : zip.stream()
                    .filter(each -> each.getName().startsWith(FILES))
                    .limit(1000)
                    .toList()) {
                String name = entry.getName().substring(FILES.length());
                byte[] content = zip.getInputStream(entry).readNBytes(MAX_FILE_BYTES);
                CRC32 sum = new CRC32();
                sum.update(content);
                if (!KEPT.matcher(name).matches() || sum.getValue() != entry.getCrc()) {
                    throw new MalformedException(SafeText.quoted(name) + " is damaged, or has no place in a backup");
                }
                files.put(name, Bytes.of(content));
            }
            if (!sumOf(files.keySet()).equals(zip.getComment())) {
                throw new MalformedException("its list of files is damaged, or it is no backup of ours");
            }
            return files;
        });
    }

    /** A zip file's own checksums leave out the names. */
    private static String sumOf(Collection<String> names) {
        return Bytes.utf8(String.join("\n", new TreeSet<>(names))).sha256().hex();
    }

    private <T> T withDump(Reader<Dump, T> reader) {
        return withZip(zip -> reader.read(new Dump(zip.getInputStream(Optional.ofNullable(zip.getEntry(STORE))
                .orElseThrow(() -> new MalformedException("it is no backup of ours"))))));
    }

    private <T> T withZip(Reader<ZipFile, T> reader) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            return reader.read(zip);
        } catch (ZipException | EOFException e) {
            throw new MalformedException(file + " is no backup, or is damaged or cut short", e);
        } catch (IOException e) {
            throw new MalformedException("cannot read " + file + ": " + LocalFiles.reason(e), e);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }

    private interface Reader<S, T> {
        T read(S source) throws IOException;
    }
}
