package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;

/** Finds base64 without PEM BEGIN and END lines: either a whole file of it, or values inside JSON, YAML or XML. */
final class BareBase64 {
    /** The shortest run that counts as base64. Names and serial numbers are shorter than this. */
    private static final int SHORTEST_LINE = 40;

    private static final Pattern COMMENT = Pattern.compile("(?m)^\\h*+#.*+");
    /** A word, or a punctuation mark that ends a value. */
    private static final Pattern TOKEN =
            Pattern.compile("[^\\s\\h\\x1a\\ufeff\\u200b\"'`,;<>\\[\\]{}]++|[\"'`,;<>\\[\\]{}]");

    private static final Pattern BASE64 = Pattern.compile("[\\w+/-]++={0,2}");
    /** A prefix such as {@code NAME=} in an environment file, or {@code data:} in a data URL. */
    private static final Pattern ASSIGNMENT = Pattern.compile("^[\\w.-]{1,39}[=:](?=[\\w+/])");

    private static final Pattern LONG_WORD = Pattern.compile("[\\w+/]{" + SHORTEST_LINE + "}");
    private static final Pattern NEXT_CELL = Pattern.compile("[^\\s,;]\\h{0,8}[,;\\t]\\h{0,8}[^\\s,;]");

    private final List<Bytes> values = new ArrayList<>();
    private final StringBuilder current = new StringBuilder();

    private BareBase64() {}

    /** Returns every base64 value in the text, decoded. Most of them may be unrelated to certificates. */
    static List<Bytes> in(String text) {
        BareBase64 found = new BareBase64();
        for (Matcher token = TOKEN.matcher(COMMENT.matcher(text).replaceAll(",")); token.find(); ) {
            found.add(token.group());
        }
        found.end();
        return found.values;
    }

    /**
     * Whether the base64 is one cell in a CSV row. Such a file must be read as CSV, or the owners and products in the
     * other cells would be lost.
     */
    static boolean isCsvCell(String text) {
        return text.lines()
                .anyMatch(line -> LONG_WORD.matcher(line).find()
                        && NEXT_CELL.matcher(line).find());
    }

    private void add(String token) {
        String word = ASSIGNMENT.matcher(token).replaceFirst("");
        boolean base64 = BASE64.matcher(word).matches();
        if (!base64 || word.length() < token.length()) {
            end();
        }
        if (base64 && (!current.isEmpty() || word.length() >= SHORTEST_LINE || word.startsWith("MII"))) {
            current.append(word);
            if (word.endsWith("=") || isComplete()) {
                end();
            }
        }
    }

    /**
     * Whether the current value is complete. Without padding, only the DER length shows where the value ends and
     * ordinary words begin.
     */
    private boolean isComplete() {
        if (current.length() < 8 || current.charAt(0) != 'M') {
            return false;
        }
        Bytes header = decode(current.substring(0, 8));
        return header.at(1) == 0x82 && 4 + (header.at(2) << 8 | header.at(3)) == current.length() * 3L / 4;
    }

    private void end() {
        if (current.length() >= SHORTEST_LINE) {
            values.add(decode(current.toString()));
        }
        current.setLength(0);
    }

    /** A truncated value is decoded as far as possible, so that the parser of its content reports the truncation. */
    private static Bytes decode(String base64) {
        String digits = base64.replace("=", "").replace('-', '+').replace('_', '/');
        return Bytes.fromBase64(digits.length() % 4 == 1 ? digits.substring(0, digits.length() - 1) : digits);
    }
}
