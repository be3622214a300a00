package org.vouchsafe.server.backup;

import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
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
import org.vouchsafe.server.store.Dump;

/**
 * A backup's zip file, with files from the data directory and a {@link Dump}. An invalid archive causes a
 * {@link MalformedException}.
 */
public final class Archive {
    private static final String STORE = "store.dump";
    private static final String FILES = "files/";

    private final Path file;

    public Archive(Path file) {
        this.file = file;
    }

    /** Reads something that may fail with an {@link IOException}. */
    public interface Reader<S, T> {
        T read(S source) throws IOException;
    }

    /**
     * The files include the checkpoint, and are written before the dump so that the dump contains every record that the
     * checkpoint covers.
     */
    public void write(Map<String, Path> files, Consumer<OutputStream> dump) throws IOException {
        try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            zip.setLevel(Deflater.BEST_SPEED);
            for (Map.Entry<String, Path> each : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(FILES + each.getKey()));
                zip.write(LocalFiles.read(each.getValue(), FolderContents.MAX_FILE_BYTES)
                        .toArray());
            }
            zip.setComment(sumOf(files.keySet()));
            zip.putNextEntry(new ZipEntry(STORE));
            dump.accept(zip);
        }
    }

    /** Validates all file names, and then passes each file with its name to the action, one at a time. */
    public void forEachFile(BiConsumer<String, Bytes> action) {
        withZip(zip -> {
            for (String name : namesIn(zip)) {
                action.accept(name, contentOf(zip, name));
            }
            return true;
        });
    }

    public <T> T withDump(Reader<Dump, T> reader) {
        return withZip(zip -> {
            ZipEntry entry = zip.getEntry(STORE);
            if (entry == null) {
                throw new MalformedException("the file is not a Vouchsafe backup");
            }
            return reader.read(new Dump(zip.getInputStream(entry)));
        });
    }

    private static Collection<String> namesIn(ZipFile zip) {
        List<String> listed = zip.stream()
                .map(ZipEntry::getName)
                .filter(name -> name.startsWith(FILES))
                .limit(FolderContents.MAX_FILES + 1)
                .map(name -> name.substring(FILES.length()))
                .toList();
        if (listed.size() > FolderContents.MAX_FILES) {
            throw new MalformedException("the backup has more than " + FolderContents.MAX_FILES + " files");
        }
        NavigableSet<String> names = new TreeSet<>(listed);
        for (String name : names) {
            String below = names.ceiling(name + "/");
            if (!EntryNames.isAllowed(name) || (below != null && below.startsWith(name + "/"))) {
                throw misplaced(name);
            }
        }
        if (names.size() != listed.size() || !sumOf(names).equals(zip.getComment())) {
            throw new MalformedException("the list of files is damaged, or this is not a Vouchsafe backup");
        }
        return names;
    }

    private static Bytes contentOf(ZipFile zip, String name) throws IOException {
        ZipEntry entry = zip.getEntry(FILES + name);
        try (InputStream in = zip.getInputStream(entry)) {
            byte[] content = in.readNBytes(FolderContents.MAX_FILE_BYTES);
            CRC32 sum = new CRC32();
            sum.update(content);
            if (in.read() >= 0 || sum.getValue() != entry.getCrc()) {
                throw misplaced(name);
            }
            return Bytes.of(content);
        }
    }

    private static MalformedException misplaced(String name) {
        return new MalformedException(SafeText.quoted(name) + " is damaged, or is not allowed in a backup");
    }

    /** A checksum of the file names, which a zip file's own checksums do not cover. */
    private static String sumOf(Collection<String> names) {
        return Bytes.utf8(String.join("\n", new TreeSet<>(names))).sha256().hex();
    }

    /** {@link ZipFile} decodes comments only when they are asked for, and then throws an unchecked exception. */
    private static void requireUtf8(ZipFile zip) throws ZipException {
        try {
            zip.getComment();
            zip.stream().forEach(entry -> {});
        } catch (IllegalArgumentException e) {
            throw new ZipException("a comment is not UTF-8");
        }
    }

    private <T> T withZip(Reader<ZipFile, T> reader) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            requireUtf8(zip);
            return reader.read(zip);
        } catch (ZipException | EOFException e) {
            throw new MalformedException(file + " is not a backup, or is damaged or truncated", e);
        } catch (IOException e) {
            throw new MalformedException("cannot read " + file + ": " + LocalFiles.reason(e), e);
        } catch (MalformedException e) {
            throw e.within(file.toString());
        }
    }
}
