package org.vouchsafe.crypto;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.vouchsafe.crypto.data.Bytes;

/** Finds base64 that has no armour: a whole file of it, or the values in JSON, YAML or XML. */
final class BareBase64 {
    /** Lines of base64 are longer than this, and names and serial numbers are not. */
    private static final int SHORTEST_LINE = 40;

    private static final Pattern COMMENT = Pattern.compile("(?m)^\\h*+#.*+");
    /** A word, or a mark that ends a value. */
    private static final Pattern TOKEN =
            Pattern.compile("[^\\s\\h\\x1a\\ufeff\\u200b\"'`,;<>\\[\\]{}]++|[\"'`,;<>\\[\\]{}]");

    private static final Pattern BASE64 = Pattern.compile("[\\w+/-]++={0,2}");
    /** As in an environment file or a data URL. */
    private static final Pattern ASSIGNMENT = Pattern.compile("^[\\w.-]{1,39}[=:](?=[\\w+/])");

    private static final Pattern LONG_WORD = Pattern.compile("[\\w+/]{" + SHORTEST_LINE + "}");
    private static final Pattern NEXT_CELL = Pattern.compile("[^\\s,;]\\h{0,8}[,;\\t]\\h{0,8}[^\\s,;]");

    private final List<Bytes> values = new ArrayList<>();
    private final StringBuilder current = new StringBuilder();

    private BareBase64() {}

    /** Each value, decoded. Most may be of no interest. */
    static List<Bytes> in(String text) {
        BareBase64 found = new BareBase64();
        for (Matcher token = TOKEN.matcher(COMMENT.matcher(text).replaceAll(",")); token.find(); ) {
            found.add(token.group());
        }
        found.end();
        return found.values;
    }

    /** Whether the base64 has other cells beside it, whose owners and products must not be lost. */
    static boolean isCellOfSheet(String text) {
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
            if (word.endsWith("=") || isWhole()) {
                end();
            }
        }
    }

    /** Without padding, only the length in its DER says where a value ends and words begin. */
    private boolean isWhole() {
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

    /** What is cut short is decoded as far as it goes, for the reader of its content to say so. */
    private static Bytes decode(String base64) {
        String digits = base64.replace("=", "").replace('-', '+').replace('_', '/');
        return Bytes.fromBase64(digits.length() % 4 == 1 ? digits.substring(0, digits.length() - 1) : digits);
    }
}
