package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.vouchsafe.crypto.data.SafeText;

/** Writes CSV that is safe to open in a spreadsheet, and that {@link Sheet} reads back unchanged. */
public final class Csv {
    private static final Pattern FORMULA = Pattern.compile("[\\s']*+[=+@-].*", Pattern.DOTALL);
    /** Where the list separator is a semicolon, an unquoted one would start a new cell, and so a formula. */
    private static final CSVFormat FORMAT = CSVFormat.RFC4180
            .builder()
            .setQuoteMode(org.apache.commons.csv.QuoteMode.ALL)
            .get();

    private static final Pattern PLAIN = Pattern.compile("[\\w.:/+= -]*");

    private Csv() {}

    /** One row with its line ending. A value that a spreadsheet would run as a formula gets an apostrophe in front. */
    public static String row(List<String> values) {
        return values.stream()
                .map(value -> SafeText.of(FORMULA.matcher(value).matches() ? "'" + value : value))
                .map(value -> PLAIN.matcher(value).matches() ? value : FORMAT.format(value))
                .collect(joining(",", "", "\r\n"));
    }
}
