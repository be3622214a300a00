package org.vouchsafe.sheets;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Reads a list of devices. What is ambiguous is never guessed: it is a fault, with its line and its fix. */
public final class Sheet {
    public static final long MAX_BYTES = 256L << 20;

    private Sheet() {}

    /** One device, exactly as typed but for the white space around each value. */
    public record Entry(
            int line, String serial, Optional<String> owner, Optional<String> product, Optional<String> idevidIssuer) {}

    /** A row that cannot be used. */
    public record Fault(int line, String reason) {
        @Override
        public String toString() {
            return "line " + line + ": " + reason;
        }
    }

    /**
     * Hands over each row as it is read, so that the sheet need not fit in memory.
     *
     * @param encoding for text that is not Unicode
     * @throws MalformedException if the file as a whole cannot be read
     */
    public static void read(Path file, Optional<Charset> encoding, Consumer<Entry> entries, Consumer<Fault> faults) {
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw new MalformedException("it is larger than " + (MAX_BYTES >> 20) + " MiB. Split it");
            }
            Bytes start = start(file);
            String magic = start.hex();
            if (magic.startsWith("504b0304")) {
                Workbook.read(file, entries, faults);
            } else if (magic.startsWith("d0cf11e0") || magic.startsWith("1f8b") || magic.startsWith("25504446")) {
                throw new MalformedException(
                        "it is an old or encrypted Excel file, a gzip file or a PDF. Save it as CSV or xlsx");
            } else {
                Charset marked = TextFiles.encodingOf(start);
                boolean unicode = !marked.equals(UTF_8) || magic.startsWith("efbbbf");
                new DelimitedText(file, unicode ? marked : encoding.orElse(UTF_8)).read(entries, faults);
            }
        } catch (IOException e) {
            throw new MalformedException("it cannot be read: " + LocalFiles.reason(e), e);
        }
    }

    /** All the rows of a sheet that has no fault; otherwise an error that names the file and the faults. */
    public static List<Entry> readAll(Path file, Optional<Charset> encoding, int maxEntries) {
        return readAll(file, file.toString(), encoding, maxEntries);
    }

    /** For a file that its user knows by another name. */
    public static List<Entry> readAll(Path file, String name, Optional<Charset> encoding, int maxEntries) {
        List<Entry> entries = new ArrayList<>();
        Faults faults = new Faults();
        try {
            read(
                    file,
                    encoding,
                    entry -> {
                        if (entries.size() == maxEntries) {
                            throw new MalformedException("it has more than " + maxEntries + " rows. Split it");
                        }
                        entries.add(entry);
                    },
                    fault -> faults.add(fault.line(), fault.toString()));
            faults.throwIfAny();
        } catch (MalformedException e) {
            throw e.within(name);
        }
        return entries;
    }

    public static Charset encoding(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new MalformedException(SafeText.quoted(name) + " is not an encoding like windows-1252", e);
        }
    }

    /** The first bytes of a file. */
    public static Bytes start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return Bytes.of(in.readNBytes(16 * 1024));
        }
    }
}
