package org.vouchsafe.cli.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.FileNames;

/** A folder for a command's files, named after serial numbers. */
public final class Outbox {
    private final Path folder;
    private final FileNames names = new FileNames();

    /** Fails at once if nothing can be written there, before any work is done. */
    public Outbox(Path folder) {
        this.folder = folder;
        prepare(folder);
    }

    /** Makes a folder, with any above it, and fails if nothing can be written there. */
    public static void prepare(Path folder) {
        try {
            Files.createDirectories(folder);
            Files.delete(Files.createTempFile(folder, ".writing", null));
        } catch (IOException e) {
            throw new MalformedException("cannot write to the folder " + folder + ": " + LocalFiles.reason(e), e);
        }
    }

    /** For a name of our own choosing. */
    public Path named(String name) {
        return folder.resolve(name);
    }

    /** A path in the folder that no earlier call has given out, whatever the serial number holds. */
    public Path file(String serial, String extension) {
        return folder.resolve(names.next(serial, extension));
    }
}
