package org.vouchsafe.registrar.vouchers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.Artifact;

/**
 * Reads a zip file of vouchers, such as a download from the MASA's console. Nothing is unpacked to disk, and the sizes
 * that the file declares are not trusted.
 */
public final class VoucherZip {
    /** The largest number of vouchers in one order. */
    private static final int MOST_ENTRIES = 100_000;

    private static final int MAX_BYTES = 256 << 20;

    /** The highest compression ratio allowed. Vouchers are mostly keys and signatures, which hardly compress. */
    private static final int MAX_COMPRESSION_RATIO = 10;

    private static final int LONGEST_NAME = 1024;

    /** Entries to skip: directories, and the metadata files that file managers add. */
    private static final Pattern IGNORED_ENTRIES =
            Pattern.compile("(?s).*/|__MACOSX/.*|(.*/)?(\\.DS_Store|Thumbs\\.db|desktop\\.ini)");

    private VoucherZip() {}

    /** Whether the file is a zip file. A pipe never counts as one, because inspecting it would consume its input. */
    public static boolean isOne(Path file) {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] start = in.readNBytes(4);
            return Arrays.equals(start, new byte[] {'P', 'K', 3, 4})
                    || Arrays.equals(start, new byte[] {'P', 'K', 5, 6});
        } catch (IOException e) {
            throw new MalformedException("cannot read " + file + ": " + LocalFiles.reason(e), e);
        }
    }

    /**
     * Passes each file and its name to {@code each}, but only after the whole zip file has been validated.
     *
     * @param called how error messages refer to the zip file
     */
    public static void read(Path file, String called, BiConsumer<String, Bytes> each) {
        long size = file.toFile().length();
        if (size > MAX_BYTES) {
            throw new MalformedException(called + " is larger than " + (MAX_BYTES >> 20) + " MiB");
        }
        try (ZipFile zip = new ZipFile(file.toFile(), ISO_8859_1)) {
            List<? extends ZipEntry> entries = filesIn(zip, called);
            long room = Artifact.MAX_BYTES + MAX_COMPRESSION_RATIO * size;
            for (ZipEntry entry : entries) {
                room -= contentOf(zip, entry, called).length();
                if (room < 0) {
                    throw new MalformedException(called + " unpacks to more than " + MAX_COMPRESSION_RATIO
                            + " times its size, which is too much for a zip file of vouchers");
                }
            }
            for (ZipEntry entry : entries) {
                each.accept(entry.getName(), contentOf(zip, entry, called));
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new MalformedException(called + " is damaged, truncated or encrypted", e);
        }
    }

    private static List<? extends ZipEntry> filesIn(ZipFile zip, String called) {
        if (zip.size() > MOST_ENTRIES) {
            throw new MalformedException(called + " has more than " + MOST_ENTRIES + " files");
        }
        Set<String> names = new HashSet<>();
        for (ZipEntry entry : Collections.list(zip.entries())) {
            if (entry.getName().length() > LONGEST_NAME || !names.add(entry.getName())) {
                throw new MalformedException(called + " has the file name " + SafeText.quoted(entry.getName())
                        + " twice, or that name is too long");
            }
        }
        List<? extends ZipEntry> files = zip.stream()
                .filter(entry -> !IGNORED_ENTRIES.matcher(entry.getName()).matches())
                .toList();
        if (files.isEmpty()) {
            throw new MalformedException(called + " contains no vouchers");
        }
        return files;
    }

    private static Bytes contentOf(ZipFile zip, ZipEntry entry, String called) throws IOException {
        try (InputStream in = zip.getInputStream(entry)) {
            byte[] content = in.readNBytes(Artifact.MAX_BYTES + 1);
            if (content.length > Artifact.MAX_BYTES) {
                throw new MalformedException(SafeText.quoted(entry.getName()) + " in " + called + " is larger than "
                        + Artifact.MAX_BYTES / 1024 + " KiB, the size limit for a voucher");
            }
            // ZipFile does not check this itself.
            CRC32 checksum = new CRC32();
            checksum.update(content);
            if (checksum.getValue() != entry.getCrc()) {
                throw new IOException("wrong CRC");
            }
            return Bytes.of(content);
        }
    }
}
