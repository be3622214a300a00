package org.vouchsafe.sheets;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.TextFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Reads a list of devices from a CSV, Excel or text file. Ambiguous input is never guessed at: it is reported as an
 * error, with its line and how to fix it.
 */
public final class Sheet {
    public static final long MAX_BYTES = 256L << 20;

    private Sheet() {}

    /**
     * One device, exactly as typed but for the white space around each value.
     *
     * @param values by the headings of {@link Purpose#values}; an empty cell is empty text
     */
    public record Entry(
            int line,
            String serial,
            Optional<String> owner,
            Optional<String> product,
            Optional<String> idevidIssuer,
            Optional<Boolean> blocked,
            Map<Column, String> hardware,
            Map<String, String> values) {
        /** An entry with no hardware columns and no additional values. */
        public Entry(
                int line,
                String serial,
                Optional<String> owner,
                Optional<String> product,
                Optional<String> idevidIssuer,
                Optional<Boolean> blocked) {
            this(line, serial, owner, product, idevidIssuer, blocked, Map.of(), Map.of());
        }
    }

    /** A row that cannot be used. */
    public record Fault(int line, String reason) {
        @Override
        public String toString() {
            return "line " + line + ": " + reason;
        }
    }

    /**
     * Passes on each row as it is read, so that the file need not fit in memory.
     *
     * @throws MalformedException if the file as a whole cannot be read
     */
    public static Report read(
            Path file, Choices choices, Purpose purpose, Consumer<Entry> entries, Consumer<Fault> faults) {
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw new MalformedException(
                        "the file is larger than " + (MAX_BYTES >> 20) + " MiB. Split it into smaller files");
            }
            Bytes start = start(file);
            String magic = start.hex();
            if (magic.startsWith("504b0304")) {
                return Workbook.read(file, choices, purpose, entries, faults);
            } else if (magic.startsWith("d0cf11e0") || magic.startsWith("1f8b") || magic.startsWith("25504446")) {
                throw new MalformedException("the file is an old or encrypted Excel file, a"
                        + " gzip file or a PDF. Save it as CSV or xlsx");
            } else {
                Charset marked = TextFiles.encodingOf(start);
                boolean unicode = !marked.equals(UTF_8) || magic.startsWith("efbbbf");
                Charset encoding = unicode ? marked : choices.encoding().orElse(UTF_8);
                OtherFormats.refuse(new String(start.toArray(), encoding));
                return new DelimitedText(file, encoding).read(choices, purpose, entries, faults);
            }
        } catch (IOException e) {
            throw new MalformedException("the file cannot be read: " + LocalFiles.reason(e), e);
        }
    }

    /** The content of a file that has no errors. */
    public record Whole(List<Entry> entries, Report report) {}

    /** Returns only the rows, with every column, for a caller that has no list of owners or devices. */
    public static List<Entry> readAll(Path file, Optional<Charset> encoding, int maxEntries) {
        Choices choices = new Choices(encoding, Map.of(), List.of(), false);
        return readAll(file, file.toString(), choices, Purpose.of(serial -> false, Column.values()), maxEntries)
                .entries();
    }

    /** Reads an entire file, or throws an error that lists its invalid rows under the file name that the user knows. */
    public static Whole readAll(Path file, String name, Choices choices, Purpose purpose, int maxEntries) {
        List<Entry> entries = new ArrayList<>();
        Faults faults = new Faults();
        try {
            Report report = read(
                    file,
                    choices,
                    purpose,
                    entry -> {
                        if (entries.size() == maxEntries) {
                            throw new MalformedException(
                                    "the file has more than " + maxEntries + " rows. Split it into smaller files");
                        }
                        entries.add(entry);
                    },
                    fault -> faults.add(fault.line(), fault.toString()));
            faults.throwIfAny();
            return new Whole(entries, report);
        } catch (MalformedException e) {
            throw e.within(name);
        }
    }

    public static Charset encoding(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new MalformedException(
                    SafeText.quoted(name) + " is not a known character encoding, such as windows-1252", e);
        }
    }

    /** The first bytes of a file. */
    public static Bytes start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return Bytes.of(in.readNBytes(16 * 1024));
        }
    }
}
