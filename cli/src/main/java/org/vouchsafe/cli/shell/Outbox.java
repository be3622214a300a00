package org.vouchsafe.cli.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.FileNames;

/** A command's output directory, whose files are named after serial numbers. */
public final class Outbox {
    private final Path folder;
    private final FileNames names = new FileNames();

    /** Fails at once if nothing can be written there, before any work is done. */
    public Outbox(Path folder) {
        this.folder = folder;
        prepare(folder);
    }

    /** Creates a directory and its parents, and fails if nothing can be written there. */
    public static void prepare(Path folder) {
        try {
            Files.createDirectories(folder);
            Files.delete(Files.createTempFile(folder, ".writing", null));
        } catch (IOException e) {
            throw new MalformedException("cannot write to the directory " + folder + ": " + LocalFiles.reason(e), e);
        }
    }

    /** The path of a file whose name is fixed by the program, and does not come from input. */
    public Path named(String name) {
        return folder.resolve(name);
    }

    /** A path inside the directory that no earlier call has returned, whatever characters the serial number has. */
    public Path file(String serial, String extension) {
        return folder.resolve(names.next(serial, extension));
    }
}
