package org.vouchsafe.crypto.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

/** Lists, creates and deletes directories, and reads class path resources. */
public final class Folders {
    private Folders() {}

    /** The files in a directory and its subdirectories, sorted by path, without hidden files. */
    public static List<Path> filesIn(Path folder) {
        try (Stream<Path> all = Files.walk(folder, 8, FileVisitOption.FOLLOW_LINKS)) {
            return all.filter(Files::isRegularFile)
                    .filter(file -> !isHidden(folder.relativize(file)))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new MalformedException("cannot read " + folder + ": " + LocalFiles.reason(e), e);
        }
    }

    /** Creates a temporary directory that only its owner can access. */
    public static Path scratch() {
        try {
            return Files.createTempDirectory("vouchsafe");
        } catch (IOException e) {
            throw new UnavailableException("cannot create a temporary directory: " + LocalFiles.reason(e), e);
        }
    }

    /** Deletes a temporary directory and everything in it. */
    public static void delete(Path folder) {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path each : all.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(each);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot remove " + folder + ": " + LocalFiles.reason(e), e);
        }
    }

    /** A resource in the package of a class. */
    public static Bytes resource(Class<?> beside, String name) {
        try (InputStream in = requireNonNull(beside.getResourceAsStream(name), name)) {
            return Bytes.of(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static boolean isHidden(Path relative) {
        return StreamSupport.stream(relative.spliterator(), false)
                .map(Path::toString)
                .anyMatch(name -> name.startsWith(".") || name.equals("Thumbs.db") || name.equals("desktop.ini"));
    }
}
