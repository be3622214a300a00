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

/** What lies in a folder, or in a package. */
public final class Folders {
    private Folders() {}

    /** The files in a folder and below it, by name, without hidden ones. */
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

    /** A new temporary folder that only its owner may enter. */
    public static Path scratch() {
        try {
            return Files.createTempDirectory("vouchsafe");
        } catch (IOException e) {
            throw new UnavailableException("cannot make a temporary folder: " + LocalFiles.reason(e), e);
        }
    }

    /** Removes a scratch folder with all that it holds. */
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
