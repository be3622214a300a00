package org.vouchsafe.server.backup;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The names that files may have in a backup. One rule serves writing and restoring, so that the two cannot differ. */
public final class EntryNames {
    /** Files that belong to one installation. If restored, they would select the database or the first admin token. */
    private static final Set<String> RESERVED = Set.of("store", "database.url", "admin-token");

    private EntryNames() {}

    /**
     * A name must be relative, have no component that starts with a dot (which rules out ".."), and have no character
     * that another operating system would interpret differently.
     */
    public static boolean isAllowed(String name) {
        List<String> parts = List.of(name.split("/", -1));
        return parts.stream().noneMatch(part -> part.isEmpty() || part.startsWith("."))
                && !RESERVED.contains(parts.get(0).toLowerCase(Locale.ROOT))
                && SafeText.of(name).equals(name)
                && !name.contains("\\")
                && !name.contains("\ufffd");
    }

    public static boolean exists(String name, Path folder) {
        try {
            return Files.exists(folder.resolve(name));
        } catch (InvalidPathException cannotBeOne) {
            return false;
        }
    }

    /** Where a file is to be written. Throws a {@link MalformedException} unless that is within the directory. */
    public static Path placeOf(String name, Path folder) {
        try {
            Path root = folder.toRealPath();
            Path place = root.resolve(name).normalize();
            Path existing = place.getParent();
            while (existing != null && !Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
                existing = existing.getParent();
            }
            if (existing == null || !existing.toRealPath().startsWith(root)) {
                throw new MalformedException(SafeText.quoted(name) + " would be written outside " + folder
                        + ". Remove the symbolic link that leads there, or copy the file into place yourself");
            }
            return place;
        } catch (IOException | InvalidPathException e) {
            throw new MalformedException(SafeText.quoted(name) + " is not a usable file name in " + folder, e);
        }
    }

    static String of(Path relative) {
        return relative.toString().replace(File.separatorChar, '/');
    }
}
