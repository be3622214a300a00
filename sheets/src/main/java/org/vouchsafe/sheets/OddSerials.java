package org.vouchsafe.sheets;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Recognizes single values that look like something other than a serial number. */
final class OddSerials {
    /** A longer value is no serial number anyway, and would make the patterns slow. */
    private static final int LONGEST = 255;

    private static final String DATE =
            "(\\d{4}([-./])\\d\\d?\\2\\d\\d?|\\d\\d?([-./])\\d\\d?\\3(\\d\\d|(19|20)\\d\\d))";
    private static final String MONTH = "(Jan|Feb|Mar|Mrz|Apr|May|Mai|Jun|Jul|Aug|Sep|Oct|Okt|Nov|Dec|Dez)";
    private static final String LABEL = "(?i)(s/?n|serial( ?(number|no\\.?|nr\\.?))?|seriennummer|seriennr\\.?)";
    private static final Pattern SCIENTIFIC = Pattern.compile("\\d([.,]\\d+[eE][+-]?|[eE][+-])\\d{2,3}");
    private static final Pattern LIKE_A_SERIAL = Pattern.compile("(?!\\d{1,4}[-./]\\d\\d?[-./]\\d{1,4}$)(?=.*\\d)\\S+");
    private static final Pattern SPAN = Pattern.compile(
            "(?i)(?:from |von )?(?=\\S*\\d)(\\S+?)\\s*(\\s(?:to|thru|through|bis|à|au)\\s|\\.{2,3}|…|~|\\s[-–—]\\s|->)\\s*(?=\\S*\\d)(\\S+)");
    private static final Pattern HYPHENATED_SPAN = Pattern.compile("(\\p{L}.*?)(\\d+)[-–—]\\1(\\d+)");
    private static final Pattern NUMERIC_SPAN = Pattern.compile("(\\d{3,})(\\d{2,3})[-–—]\\1(\\d{2,3})");
    /**
     * Most serial numbers match this pattern and no suspicious value does, so a large file can skip the other patterns.
     */
    private static final Pattern ORDINARY = Pattern.compile("(?:[A-Z]++-)*+(?=[0A-Za-z]*+[1-9])[A-Za-z0-9]{1,59}+");

    private static final Pattern BETWEEN = Pattern.compile("[,;|/&+\\s]+");
    private static final Pattern DIGITS = Pattern.compile("\\d+");

    /**
     * One kind of suspicious value.
     *
     * @param certain true if the row is refused, false if it only causes a warning
     */
    record Oddity(String what, String remedy, boolean certain, Predicate<String> test) {}

    private static final String AS_TEXT = "Format the column as text, and enter the value again";
    private static final String ONE_EACH = "Put each device in its own row";
    private static final String ALONE = "Put only the serial number in the cell";
    private static final String REMOVE = "Remove the row";

    private static final List<Oddity> ALL = List.of(
            refused(
                    "a total, a footer or an error",
                    REMOVE,
                    "(?i)((grand |sub-?)?totals?|sum|count|(gesamt|zwischen)?summe|gesamt|anzahl)(:.*| .*)?"
                            + "|(end of|page|seite|generated|exported|printed) .*|.* total:?"
                            + "|\\(?\\d+ (rows?|records?|devices?|items?|units?|pcs|pieces|stück|stk)\\b.*"
                            + "|[-=_*#]{3,}|#(n/a|nv|ref!|value!|wert!|name\\?|div/0!|num!|null!|spill!)"),
            refused(
                    "a placeholder",
                    "Enter the serial number, or remove the row",
                    "(?iu)[(<\\[]?(n[/.]?[ad]\\.?|k\\. ?a\\.?|none|null|nil|nan|undefined|t\\.?b\\.?[acd]\\.?|todo|unknown"
                            + "|unbekannt|pending|missing|blank|empty|void|true|false|ditto|x{3,}|\\?+|[-–—]+|\\\\n"
                            + "|(not|no|see|same as|to be) [\\p{L} ./]+|default string|system serial number)[)>\\]]?"),
            refused("a number that a spreadsheet reformatted", AS_TEXT, "\\d+[.,]00?|[1-9]\\d{0,2}(,\\d{3})+(\\.0+)?"),
            new Oddity("a range", ONE_EACH, true, OddSerials::isRange),
            new Oddity("several serial numbers", ONE_EACH, true, OddSerials::isSeveral),
            refused("a comment or a numbered item", "Remove the number sign, or the row", "# .*"),
            refused(
                    "a list item with its bullet or number",
                    ALONE,
                    "([-*+–—>]|\\d{1,3}[.)]|\\[[ xX]?])\\s+.+|[•·▪◦●‣].*"),
            refused("a label", ALONE, LABEL + " ?[:=#]\\s+.+|.*\\p{L}.*:"),
            refused(
                    "base64",
                    "Import certificates as PEM or DER",
                    "(?=.*[a-z])(?=.*[A-Z])(?=.*[G-Zg-z])[A-Za-z0-9+/]{60,}={0,2}"),
            doubted("base64", "Check the file", "(?=.*[a-z])(?=.*[A-Z])[A-Za-z0-9+/]{20,}={1,2}"),
            doubted(
                    "a date",
                    AS_TEXT,
                    DATE + "([ T]\\d\\d?:\\d\\d.*)?|\\d\\d?[-. ]+" + MONTH + "([- ]\\d{2,4})?|" + MONTH + "[- ]\\d\\d"),
            doubted(
                    "a number that a spreadsheet reformatted",
                    AS_TEXT,
                    "[1-9]\\d{0,2}([.'’\\h]\\d{3})+(,0+)?|\\d+,\\d+|[$€£] ?[\\d.,]+|[\\d.,]+ ?[€%]|\\d(\\.\\d+)?[eE]\\+\\d"),
            doubted("a placeholder", "Check it", "0+"),
            doubted("a list item with its bullet or number", ALONE, "([-*]|\\d{1,2}\\))\\p{L}.*"),
            doubted("a range", ONE_EACH, "[^–—]*\\d{3}[–—]\\d+"),
            new Oddity("a range", ONE_EACH, false, OddSerials::mayBeRange),
            doubted(
                    "several serial numbers",
                    ONE_EACH,
                    "(?!.*PID:)(?=.*\\d.*[,;|&].*\\d)[^,;|&]{3,}([,;|&][^,;|&]{3,})+"
                            + "|(?:(?=[\\w-]*\\d)[\\w-]{6,}+(?: ?/ ?| and | +|$)){2,}"),
            doubted("a serial number with a label", ALONE, LABEL + "( ?[:=#].+)|(?i:s/n|serial( number| no\\.?)?) .+"),
            doubted(
                    "HTML or JSON",
                    "Save the table as CSV or xlsx",
                    ".*(</?[a-zA-Z!][^>]*>|&(nbsp|amp|#\\d+);|\": ?[\"\\d\\[{]).*|[\\[{\\]}],?|\\[\".*"),
            doubted(
                    "a serial number in quotation marks, or with punctuation",
                    ALONE,
                    "['\"`‘“„«].+|.+[,;\"”’]|\\*\\*.+"),
            doubted(
                    "a serial number with a remark",
                    ALONE,
                    ".+\\s\\(.*\\)|(.*\\s)?\\p{L}\\p{Ll}+ \\p{Ll}{2,}(\\s.*)?"));

    private OddSerials() {}

    static Optional<Oddity> of(String value) {
        if (value.length() > LONGEST || ORDINARY.matcher(value).matches()) {
            return Optional.empty();
        }
        for (Oddity oddity : ALL) {
            if (oddity.test.test(value)) {
                return Optional.of(oddity);
            }
        }
        return Optional.empty();
    }

    static boolean isRounded(String value) {
        return SCIENTIFIC.matcher(value).matches();
    }

    static String rounded(String shown) {
        return "a spreadsheet turned the serial number into " + shown + ". " + AS_TEXT;
    }

    /** Whether the value is a single word that contains a digit and is not a date. */
    static boolean isLikeASerial(String value) {
        return LIKE_A_SERIAL.matcher(value).matches();
    }

    static boolean hasDigit(String text) {
        return text.chars().anyMatch(Character::isDigit);
    }

    private static boolean isRange(String value) {
        Matcher hyphenated = HYPHENATED_SPAN.matcher(value);
        if (hyphenated.matches() && hyphenated.group(1).length() > 1) {
            return rises(hyphenated.group(2), hyphenated.group(3));
        }
        Matcher span = SPAN.matcher(value);
        return span.matches() && form(span.group(1)).equals(form(span.group(3)));
    }

    private static boolean mayBeRange(String value) {
        Matcher numeric = NUMERIC_SPAN.matcher(value);
        return SPAN.matcher(value).matches() || (numeric.matches() && rises(numeric.group(2), numeric.group(3)));
    }

    private static boolean rises(String from, String to) {
        return from.length() < to.length() || (from.length() == to.length() && from.compareTo(to) < 0);
    }

    /** Two parts that differ only in their digits. Short ones are more likely the groups of one number. */
    private static boolean isSeveral(String value) {
        if (!BETWEEN.matcher(value).find()) {
            return false;
        }
        List<String> forms = Stream.of(BETWEEN.split(value, -1))
                .filter(part ->
                        hasDigit(part) && part.length() >= (DIGITS.matcher(part).matches() ? 6 : 3))
                .map(OddSerials::form)
                .toList();
        return forms.stream().distinct().count() < forms.size();
    }

    /** The value with each run of digits as one 0. */
    static String form(String value) {
        StringBuilder form = new StringBuilder();
        for (int at = 0; at < value.length(); at++) {
            if (!Character.isDigit(value.charAt(at))) {
                form.append(value.charAt(at));
            } else if (at == 0 || !Character.isDigit(value.charAt(at - 1))) {
                form.append('0');
            }
        }
        return form.toString();
    }

    private static Oddity refused(String what, String remedy, String pattern) {
        return new Oddity(what, remedy, true, Pattern.compile(pattern).asMatchPredicate());
    }

    private static Oddity doubted(String what, String remedy, String pattern) {
        return new Oddity(what, remedy, false, Pattern.compile(pattern).asMatchPredicate());
    }
}
