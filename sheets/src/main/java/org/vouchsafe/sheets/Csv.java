package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Writes CSV that is safe to open in a spreadsheet, and that {@link Sheet} reads back unchanged. */
public final class Csv {
    private static final Pattern FORMULA = Pattern.compile("[\\s']*+[=+@-].*", Pattern.DOTALL);
    /**
     * Quotes every value. In locales whose list separator is a semicolon, an unquoted semicolon would start a new cell,
     * which could then be a formula.
     */
    private static final CSVFormat FORMAT = CSVFormat.RFC4180
            .builder()
            .setQuoteMode(org.apache.commons.csv.QuoteMode.ALL)
            .get();

    private static final Pattern PLAIN = Pattern.compile("[\\w.:/+= -]*");

    private Csv() {}

    /** Values on one line, as {@link #split} reads them. */
    public static String join(List<String> values) {
        return FORMAT.format(values.toArray());
    }

    /** Splits comma-separated values. A value that contains a comma must be in quotation marks. */
    public static List<String> split(String line) {
        CSVFormat format =
                CSVFormat.DEFAULT.builder().setIgnoreSurroundingSpaces(true).get();
        try (CSVParser parser = CSVParser.parse(line, format)) {
            return parser.stream()
                    .flatMap(CSVRecord::stream)
                    .filter(value -> !value.isEmpty())
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new MalformedException("misplaced quotation mark in " + SafeText.quoted(line), e);
        }
    }

    /** One row with its line ending. A value that a spreadsheet would run as a formula gets an apostrophe in front. */
    public static String row(List<String> values) {
        return values.stream()
                .map(value -> SafeText.of(FORMULA.matcher(value).matches() ? "'" + value : value))
                .map(value -> PLAIN.matcher(value).matches() ? value : FORMAT.format(value))
                .collect(joining(",", "", "\r\n"));
    }
}
