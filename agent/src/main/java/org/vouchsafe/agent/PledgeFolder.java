package org.vouchsafe.agent;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.voucher.Artifact;

/**
 * The agent's directory for one pledge, with a file for each object. Files are written atomically, so the files that
 * exist show how far an interrupted run got.
 */
final class PledgeFolder {
    private final Path folder;

    /** The files, in the order in which they are created. */
    enum Part {
        SERIAL("serial-number.txt"),
        ADDRESS("address.txt"),
        VOUCHER_REQUEST("voucher-request.vjj"),
        ENROLL_REQUEST("enroll-request.json"),
        VOUCHER("voucher.vjj"),
        LDEVID("ldevid.p7"),
        CA_CERTIFICATES("ca-certificates.json"),
        VOUCHER_STATUS("voucher-status.json"),
        ENROLL_STATUS("enroll-status.json"),
        VOUCHER_STATUS_REPORTED("voucher-status.reported"),
        ENROLL_STATUS_REPORTED("enroll-status.reported");

        private final String file;

        Part(String file) {
            this.file = file;
        }
    }

    private PledgeFolder(Path folder) {
        this.folder = folder;
    }

    /** The hash keeps two serial numbers apart on a file system that ignores case. */
    static PledgeFolder of(Path root, String serial) {
        PledgeFolder files = new PledgeFolder(root.resolve(SafeText.fileName(serial) + "."
                + Bytes.utf8(serial).sha256().slice(0, 3).hex()));
        LocalFiles.createPrivateFolder(files.folder);
        files.obtain(Part.SERIAL, () -> Bytes.utf8(serial));
        return files;
    }

    static List<PledgeFolder> allIn(Path root) {
        return Folders.filesIn(root).stream()
                .filter(file -> file.endsWith(Part.SERIAL.file))
                .map(file -> new PledgeFolder(requireNonNull(file.getParent())))
                .toList();
    }

    String serial() {
        return read(Part.SERIAL).text();
    }

    boolean has(Part part) {
        return Files.exists(folder.resolve(part.file));
    }

    Bytes read(Part part) {
        return LocalFiles.read(folder.resolve(part.file), Artifact.MAX_BYTES);
    }

    void write(Part part, Bytes content) {
        LocalFiles.write(folder.resolve(part.file), content);
    }

    /** Returns the file's content, fetching it only if an earlier run has not. */
    Bytes obtain(Part part, Supplier<Bytes> source) {
        if (!has(part)) {
            write(part, source.get());
        }
        return read(part);
    }

    /** Deletes the newest files first, so that an interruption leaves a consistent earlier stage. */
    void startOver() {
        for (Part part : Stream.of(Part.values())
                .filter(each -> each.compareTo(Part.ADDRESS) > 0)
                .sorted(Comparator.reverseOrder())
                .toList()) {
            try {
                Files.deleteIfExists(folder.resolve(part.file));
            } catch (IOException e) {
                throw new UncheckedIOException("cannot clear " + folder + ": " + LocalFiles.reason(e), e);
            }
        }
    }
}
