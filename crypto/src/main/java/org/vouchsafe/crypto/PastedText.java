package org.vouchsafe.crypto;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Undoes the escaping and quoting that JSON, URLs, markup and email apply to PEM and base64. It never removes a
 * character of the base64 alphabet.
 */
final class PastedText {
    static final String BEGIN = "-----BEGIN ";
    static final String END = "-----END ";

    // A string inside a string has its backslashes doubled.
    private static final Pattern LINE_END = Pattern.compile("\\\\{1,8}[nr]|\\\\\\r?\\n|<br ?/?>");
    private static final Pattern TAB = Pattern.compile("\\\\{1,8}t|&nbsp;");
    private static final Pattern ESCAPED = Pattern.compile("\\\\{1,8}([/\"=])");
    private static final Pattern IN_HEX =
            Pattern.compile("(?:\\\\{1,8}u00|%)([0-7]\\p{XDigit})|&#x0{0,3}([0-7]?\\p{XDigit});");
    private static final Pattern IN_DECIMAL = Pattern.compile("&#(\\d{1,2});");
    private static final Pattern UNFINISHED_ESCAPE =
            Pattern.compile("(?:\\\\{1,8}(?:u\\p{XDigit}{0,3})?|%\\p{XDigit}?|&(?:#x?\\p{XDigit}{0,5})?)\\z");
    private static final Pattern SOFT_BREAK = Pattern.compile("=\\r?\\n");
    private static final Pattern QUOTE_MARKS = Pattern.compile("(?m)^\\h*+>[>\\h]*+");
    /** Word processors join hyphens into dashes. */
    private static final Pattern BOUNDARY =
            Pattern.compile("[-\\u2010-\\u2015]{2,5}(BEGIN|END)[\\h+]([A-Z0-9#+ ]{1,40})[-\\u2010-\\u2015]{2,5}");

    private static final Pattern BEFORE_BEGIN = Pattern.compile("(?m)^([>#\\h]*+)\"?-----BEGIN ");
    private static final Pattern BESIDE_A_CELL =
            Pattern.compile("\\S[,;\\t]\"?-----BEGIN |-----END [A-Z0-9 ]{1,40}-----(\\\\[rn]){0,2}\"?[,;\\t]\\S");
    private static final Pattern PUNCTUATION = Pattern.compile("[\"',]");

    private PastedText() {}

    static String plain(String saved) {
        String text = saved;
        if (text.contains("=3D")) {
            text = SOFT_BREAK.matcher(text).replaceAll("").replace("=3D", "=");
        }
        text = LINE_END.matcher(text).replaceAll("\n");
        text = TAB.matcher(text).replaceAll(" ");
        text = ESCAPED.matcher(text).replaceAll("$1");
        text = IN_HEX.matcher(text).replaceAll(code -> character(code.group(code.start(1) < 0 ? 2 : 1), 16));
        text = IN_DECIMAL.matcher(text).replaceAll(code -> character(code.group(1), 10));
        text = QUOTE_MARKS.matcher(text).replaceAll("");
        return BOUNDARY.matcher(text)
                .replaceAll(
                        line -> "-----" + line.group(1) + " " + line.group(2).replace('+', ' ') + "-----");
    }

    /** For the first bytes of a file, which may end in the middle of an escape sequence. */
    static String withoutUnfinishedEscape(String start) {
        return UNFINISHED_ESCAPE.matcher(start).replaceFirst("");
    }

    /**
     * Whether a complete PEM block is one cell in a CSV row. Such a file must be read as CSV, or the owners and
     * products in the other cells would be lost.
     */
    static boolean isCsvCell(String saved) {
        return saved.lines()
                .anyMatch(line -> line.contains(BEGIN)
                        && line.contains(END)
                        && BESIDE_A_CELL.matcher(line).find());
    }

    /** Removes quotes and commas, for PEM that was saved as a list with one string per line. */
    static String withoutPunctuation(String text) {
        return PUNCTUATION.matcher(text).replaceAll("");
    }

    /**
     * Refuses a PEM block that is quoted from an earlier email or commented out, because it may be the old certificate
     * that is being replaced.
     */
    static void requireOneMessage(String saved) {
        long first = -1;
        for (Matcher begin = BEFORE_BEGIN.matcher(saved); begin.find(); ) {
            if (begin.group(1).contains("#")) {
                throw new MalformedException(
                        "a PEM block is commented out. Delete the block, or remove its # characters");
            }
            long depth = begin.group(1).chars().filter(c -> c == '>').count();
            if (first >= 0 && depth != first) {
                throw new MalformedException(
                        "there are PEM blocks from several emails of a thread, quoted to different depths."
                                + " Keep only the blocks that you want to use");
            }
            first = depth;
        }
    }

    private static String character(String digits, int radix) {
        return Matcher.quoteReplacement(Character.toString(Integer.parseInt(digits, radix)));
    }
}
