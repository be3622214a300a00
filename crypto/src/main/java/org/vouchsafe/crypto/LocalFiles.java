package org.vouchsafe.crypto;

import static java.util.Objects.requireNonNull;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Reads files with a size limit, and writes files atomically. */
public final class LocalFiles {
    private static final boolean POSIX =
            FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

    private LocalFiles() {}

    /** Reads a file. On failure, a {@link MalformedException} gives the file name and the reason. */
    public static Bytes read(Path file, int maxBytes) {
        if (Files.isDirectory(file)) {
            throw new MalformedException(file + " is a directory, not a file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] content = in.readNBytes(maxBytes + 1);
            if (content.length > maxBytes) {
                throw new MalformedException(file + " is larger than " + maxBytes / 1024 + " KiB");
            }
            return Bytes.of(content);
        } catch (IOException e) {
            throw new MalformedException("cannot read " + file + ": " + reason(e), e);
        }
    }

    /** Writes a world-readable file, and syncs it to disk. */
    public static void write(Path file, Bytes content) {
        replace(file, draft -> Files.write(draft, content.toArray()), "rw-r--r--");
    }

    /** Writes a file that is never readable by anyone but its owner, and syncs it to disk. */
    public static void writeSecret(Path file, Bytes content) {
        writeSecret(file, draft -> Files.write(draft, content.toArray()));
    }

    /** Like {@link #writeSecret(Path, Bytes)}, for content that is too large to keep in memory. */
    public static void writeSecret(Path file, Author author) {
        replace(file, author, "rw-------");
    }

    /** Writes the content to a temporary file, which replaces the target file only if no exception is thrown. */
    public interface Author {
        void fill(Path draft) throws IOException;
    }

    /** Writes a file atomically without syncing it to disk. Use it for large numbers of files that can be recreated. */
    public static void writeUnsynced(Path file, Bytes content) {
        Path draft = file.resolveSibling(".writing" + Bytes.random(8).hex());
        try {
            try {
                Files.write(draft, content.toArray(), StandardOpenOption.CREATE_NEW);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            } catch (IOException e) {
                Files.deleteIfExists(draft);
                throw e;
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write " + file + ": " + reason(e), e);
        }
    }

    /** Creates a directory that only its owner can access, unless the directory already exists. */
    public static void createPrivateFolder(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(requireNonNull(folder.toAbsolutePath().getParent()));
                Files.createDirectory(folder, permissions("rwx------"));
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot create the directory " + folder + ": " + reason(e), e);
        }
    }

    /** Why a file operation failed, in words and without the path. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        } else if (failure instanceof AccessDeniedException) {
            return "permission denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "a file with that name already exists";
        }
        if (failure instanceof FileNotFoundException) {
            // Its message is "PATH (reason)".
            return String.valueOf(failure.getMessage())
                    .replaceFirst("(?s).*\\((.*)\\)$|.*", "$1")
                    .transform(why -> why.isEmpty() ? "it cannot be opened" : why);
        }
        String reason = failure instanceof FileSystemException known ? known.getReason() : failure.getMessage();
        return Objects.requireNonNullElse(reason, "I/O error");
    }

    private static void replace(Path file, Author author, String mode) {
        Path folder = requireNonNull(file.toAbsolutePath().getParent());
        try {
            Path draft = Files.createTempFile(folder, ".writing", null, permissions(mode));
            try {
                author.fill(draft);
                try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                    written.force(true);
                }
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(draft);
            }
            if (POSIX) {
                try (FileChannel entries = FileChannel.open(folder)) {
                    entries.force(true);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write " + file + ": " + reason(e), e);
        }
    }

    private static FileAttribute<?>[] permissions(String mode) {
        return POSIX
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }
}
