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

/** Reading within a limit, and writing that leaves either the whole file or none. */
public final class LocalFiles {
    private static final boolean POSIX =
            FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

    private LocalFiles() {}

    /** The content of a file; a {@link MalformedException} names the file and why it cannot be had. */
    public static Bytes read(Path file, int maxBytes) {
        if (Files.isDirectory(file)) {
            throw new MalformedException(file + " is a folder, not a file");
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

    /** Writes a file that anyone may read, durably. */
    public static void write(Path file, Bytes content) {
        replace(file, draft -> Files.write(draft, content.toArray()), "rw-r--r--");
    }

    /** Writes a file that is never readable by anyone but its owner, durably. */
    public static void writeSecret(Path file, Bytes content) {
        writeSecret(file, draft -> Files.write(draft, content.toArray()));
    }

    /** As {@link #writeSecret(Path, Bytes)}, for content that is too large to hold. */
    public static void writeSecret(Path file, Author author) {
        replace(file, author, "rw-------");
    }

    /** Fills a draft, which takes the file's place only if this does not throw. */
    public interface Author {
        void fill(Path draft) throws IOException;
    }

    /** Writes a whole file or none, but without waiting for the disk: for many files that can be had again. */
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

    /** Makes a folder, if it is not there, that only its owner may enter. */
    public static void createPrivateFolder(Path folder) {
        try {
            if (!Files.isDirectory(folder)) {
                Files.createDirectories(requireNonNull(folder.toAbsolutePath().getParent()));
                Files.createDirectory(folder, permissions("rwx------"));
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot create the folder " + folder + ": " + reason(e), e);
        }
    }

    /** Why a file operation failed, in words and without the path. */
    public static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        } else if (failure instanceof AccessDeniedException) {
            return "permission denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "a file of that name is in the way";
        }
        if (failure instanceof FileNotFoundException) {
            // Its message is "PATH (reason)".
            return String.valueOf(failure.getMessage())
                    .replaceFirst("(?s).*\\((.*)\\)$|.*", "$1")
                    .transform(why -> why.isEmpty() ? "it cannot be opened" : why);
        }
        String reason = failure instanceof FileSystemException known ? known.getReason() : failure.getMessage();
        return Objects.requireNonNullElse(reason, "input or output failed");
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
