package org.vouchsafe.sheets;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Reads CSV with any common separator, or a plain list. It picks the separator that gives the most plausible header
 * row.
 */
final class DelimitedText {
    private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');
    private static final Pattern HINT = Pattern.compile("\"?sep=.\"?", Pattern.CASE_INSENSITIVE);
    private static final int MAX_ROW_CHARS = 1 << 20;

    private final Path file;
    private final Charset encoding;

    DelimitedText(Path file, Charset encoding) {
        this.file = file;
        this.encoding = encoding;
    }

    Report read(Choices choices, Purpose purpose, Consumer<Sheet.Entry> entries, Consumer<Sheet.Fault> faults)
            throws IOException {
        Map<Character, List<Line>> openings = new LinkedHashMap<>();
        for (char separator : SEPARATORS) {
            openings.put(separator, opening(separator));
        }
        // On a tie, prefer a separator that occurs in the file, so that a stray one is reported and not read as text.
        char separator = Collections.max(
                SEPARATORS,
                Comparator.<Character>comparingInt(each -> Header.find(requireNonNull(openings.get(each)), choices)
                                .map(Header::weight)
                                .orElse(0))
                        .thenComparingInt(each -> -requireNonNull(openings.get(each)).stream()
                                .flatMap(line -> line.cells().stream())
                                .mapToInt(String::length)
                                .sum()));
        List<Line> opening = requireNonNull(openings.get(separator));
        Layout layout = new Layout(opening, choices, purpose);
        try (Lines lines = new Lines(separator, layout::isWholeRow)) {
            return layout.read(lines, entries, faults);
        }
    }

    private List<Line> opening(char separator) throws IOException {
        List<Line> opening = new ArrayList<>();
        try (Lines lines = new Lines(separator, cells -> false)) {
            while (opening.size() < Layout.LOOKAHEAD && lines.hasNext()) {
                opening.add(lines.next());
            }
        } catch (MalformedException underThisSeparator) {
            // If this is the right separator, the error is reported when the whole file is read.
            if (opening.isEmpty()) {
                throw underThisSeparator;
            }
        }
        return opening;
    }

    /** The rows that are not empty. */
    private final class Lines implements Iterator<Line>, Closeable {
        private final String separator;
        private final Predicate<List<String>> isWholeRow;
        private final Bounded text;
        private final CSVParser parser;
        private final Iterator<CSVRecord> records;
        private @Nullable Line next;

        Lines(char separator, Predicate<List<String>> isWholeRow) throws IOException {
            this.separator = String.valueOf(separator);
            this.isWholeRow = isWholeRow;
            text = new Bounded(new InputStreamReader(Files.newInputStream(file), encoding));
            parser = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(separator)
                    .setIgnoreEmptyLines(false)
                    .setIgnoreSurroundingSpaces(separator != '\t')
                    .setTrailingData(true)
                    .get()
                    .parse(text);
            records = parser.iterator();
        }

        @Override
        public boolean hasNext() {
            while (next == null) {
                int number = (int) parser.getCurrentLineNumber() + 1;
                try {
                    if (!records.hasNext()) {
                        return false;
                    }
                } catch (UncheckedIOException e) {
                    throw new MalformedException(
                            "line " + number + ": cannot read the row: a quotation mark is never"
                                    + " closed, the row is too long, or the file is not text",
                            e);
                }
                text.rowEnded();
                CSVRecord record = records.next();
                if (parser.getCurrentLineNumber() > number) {
                    refuseSwallowedRows(number, record);
                }
                Line line = Line.of(number, record.stream(), Map.of());
                boolean hint = number == 1
                        && (HINT.matcher(line.cell(0)).matches() || line.cells().equals(List.of("sep=")));
                next = line.cells().isEmpty() || hint ? null : line;
            }
            return true;
        }

        /**
         * Two stray quotation marks, such as inch or ditto marks, turn everything between them into one cell, and so
         * merge several rows into one.
         */
        private void refuseSwallowedRows(int number, CSVRecord record) {
            long rows = String.join(separator, record)
                    .lines()
                    .map(row -> List.of(row.split(Pattern.quote(separator), -1)))
                    .filter(isWholeRow)
                    .count();
            if (rows > 1) {
                throw new MalformedException("line " + number + ": a quotation mark joins what seem to be " + rows
                        + " device rows into one cell. Remove the quotation mark, or save the file as xlsx");
            }
        }

        @Override
        public Line next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            Line line = requireNonNull(next);
            next = null;
            return line;
        }

        @Override
        public void close() throws IOException {
            parser.close();
        }
    }

    /** Drops the byte-order mark, and stops a row that would fill the memory. */
    private static final class Bounded extends FilterReader {
        private boolean begun;
        private int sinceRow;

        Bounded(Reader in) {
            super(in);
        }

        void rowEnded() {
            sinceRow = 0;
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int count = in.read(buffer, offset, length);
            sinceRow += Math.max(count, 0);
            if (sinceRow > MAX_ROW_CHARS) {
                throw new IOException("the row is too long");
            }
            boolean marked = !begun && count > 0 && buffer[offset] == 0xfeff;
            begun = true;
            if (marked) {
                System.arraycopy(buffer, offset + 1, buffer, offset, --count);
            }
            return marked && count == 0 ? read(buffer, offset, length) : count;
        }
    }
}
