package org.vouchsafe.sheets;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * One row of cells, trimmed, and without trailing empty cells.
 *
 * @param damaged for the index of each cell whose text differs from what was typed, the reason
 */
record Line(int number, List<String> cells, Map<Integer, String> damaged) {
    /** As many as Excel has. */
    static final int MAX_COLUMNS = 16_384;

    /** Spreadsheets' two ways of keeping a value as text, the second of which {@link Csv} writes. */
    private static final Pattern KEPT_AS_TEXT = Pattern.compile("=\"(.*)\"|'('*+[=+@-].*)");

    static Line of(int number, Stream<String> raw, Map<Integer, String> damaged) {
        List<String> cells = raw.map(Line::clean).collect(toCollection(ArrayList::new));
        while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        if (cells.size() > MAX_COLUMNS) {
            throw new MalformedException("line " + number + " has more than " + MAX_COLUMNS
                    + " columns. Put each device on a line of its own");
        }
        return new Line(number, cells, damaged);
    }

    /**
     * Whether the row is empty, a comment, or a Markdown code fence. A comment starts with a number sign and a space,
     * because a serial number may start with a number sign. "# 5" looks too much like a device to be skipped.
     */
    boolean isBlank() {
        return cells.isEmpty()
                || (cells.size() == 1
                        && damaged.isEmpty()
                        && (isComment(cell(0)) || cell(0).equals("#") || cell(0).startsWith("```")));
    }

    String cell(int index) {
        return index < cells.size() ? cells.get(index) : "";
    }

    private static boolean isComment(String text) {
        return text.startsWith("# ")
                && !OddSerials.isLikeASerial(text.substring(2).strip());
    }

    private static String clean(String cell) {
        int from = 0;
        int to = cell.length();
        while (from < to && isPadding(cell.charAt(from))) {
            from++;
        }
        while (from < to && isPadding(cell.charAt(to - 1))) {
            to--;
        }
        String text = cell.substring(from, to);
        if (!text.startsWith("=") && !text.startsWith("'")) {
            return text;
        }
        Matcher kept = KEPT_AS_TEXT.matcher(text);
        return kept.matches() ? requireNonNullElse(kept.group(1), kept.group(2)) : text;
    }

    private static boolean isPadding(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xfeff || c == 0x200b || c == 0x1a;
    }
}
