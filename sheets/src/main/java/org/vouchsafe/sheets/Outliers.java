package org.vouchsafe.sheets;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Finds values that differ from the rest of their column in ways typical of data entry mistakes. A completely different
 * format is not reported, because one file may list several models.
 */
final class Outliers {
    private static final int MOST_FORMS = 200;
    private static final int LONGEST = 255;
    /** A spreadsheet keeps this many digits of a number, and makes the rest zeros. */
    private static final int EXACT_DIGITS = 15;

    private static final Pattern CODE =
            Pattern.compile("[A-Z]{6,}|[A-Z]+([-_][A-Z]+)+|[a-f]{6,}|\\p{XDigit}{2}([-:]\\p{XDigit}{2})+");
    private static final String CHECK = "Check it against the device";

    private final Rows words = new Rows();
    private final Rows spaced = new Rows();
    private final Rows foreign = new Rows();
    private final Rows counting = new Rows();
    private final Rows cutOff = new Rows();
    /** The plain numbers that do not start with a zero, by their length. */
    private final Map<Integer, Rows> numbers = new TreeMap<>();

    private final Map<String, Rows> forms = new LinkedHashMap<>();
    private int paddedLength = Integer.MAX_VALUE;
    private int longNumbers;
    private int count;

    void add(int line, String value) {
        if (value.length() > LONGEST) {
            return;
        }
        count++;
        if (!OddSerials.hasDigit(value)) {
            if (!CODE.matcher(value).matches()) {
                words.add(line, value);
            }
            return;
        }
        if (value.indexOf(' ') >= 0) {
            spaced.add(line, value);
        } else if (value.chars().anyMatch(c -> c > '~')) {
            foreign.add(line, value);
        } else if (value.chars().allMatch(Character::isDigit)) {
            addNumber(line, value);
        }
        String form = OddSerials.form(value);
        if (forms.size() < MOST_FORMS || forms.containsKey(form)) {
            forms.computeIfAbsent(form, any -> new Rows()).add(line, value);
        }
    }

    List<String> warnings(Predicate<String> listed) {
        Map<Rows, String> found = new LinkedHashMap<>();
        if (words.count() * 2 <= count) {
            found.put(words, "Unlike the other serial numbers, this value has no digit");
        } else {
            found.put(words, "Most values have no digit, so this may not be the column of serial numbers");
        }
        if (isRare(spaced)) {
            found.put(spaced, "Unlike the other serial numbers, this value has a space");
        }
        if (isRare(foreign)) {
            found.put(foreign, "Unlike the other serial numbers, this value has a character that is not ASCII");
        }
        if (counting.count() == count && count > 1) {
            found.put(counting, "The serial numbers count up from 1, so they may be row numbers");
        }
        if (cutOff.count() == longNumbers && longNumbers > 1) {
            found.put(cutOff, "A spreadsheet may have turned the digits after the 15th into zeros");
        }
        findShortNumbers(found);
        findSlips(found);
        List<String> warnings = new ArrayList<>();
        found.forEach((rows, statement) ->
                rows.without(listed).warning(statement, CHECK).ifPresent(warnings::add));
        return warnings;
    }

    private void addNumber(int line, String value) {
        if (value.startsWith("0")) {
            paddedLength = Math.min(paddedLength, value.length());
        } else {
            numbers.computeIfAbsent(value.length(), any -> new Rows()).add(line, value);
        }
        if (value.equals(String.valueOf(count))) {
            counting.add(line, value);
        }
        if (value.length() > EXACT_DIGITS) {
            longNumbers++;
            if (value.chars().skip(EXACT_DIGITS).allMatch(c -> c == '0')) {
                cutOff.add(line, value);
            }
        }
    }

    private void findShortNumbers(Map<Rows, String> found) {
        int nearlyAsShort = numbers.entrySet().stream()
                .filter(each -> each.getKey() <= 4)
                .mapToInt(each -> each.getValue().count())
                .sum();
        numbers.forEach((length, rows) -> {
            if (length < paddedLength && paddedLength != Integer.MAX_VALUE) {
                found.put(rows, "Other serial numbers start with zeros, so this value may have lost its leading zeros");
            } else if (length <= 3 && nearlyAsShort * 3 <= count) {
                found.put(rows, "Unlike the other serial numbers, this value is a small number, such as a count");
            }
        });
    }

    private void findSlips(Map<Rows, String> found) {
        Optional<String> usual = forms.entrySet().stream()
                .max(Comparator.comparingInt(each -> each.getValue().count()))
                .filter(each -> each.getValue().count() * 2 > count)
                .map(Map.Entry::getKey);
        if (usual.isEmpty()) {
            return;
        }
        forms.forEach((form, rows) -> {
            if (form.equals(usual.get()) || form.contains(" ") || !isRare(rows)) {
                return;
            }
            if (form.startsWith(usual.get())
                    && form.substring(usual.get().length())
                            .matches("[-/,.+&]0|\\p{Punct}+|" + Pattern.quote(usual.get()))) {
                found.put(
                        rows,
                        "This value looks like the other serial numbers with"
                                + " something appended, so it may be a range");
            } else if (asHeard(form).equals(asHeard(usual.get()))) {
                found.put(
                        rows,
                        "This value differs from the other serial numbers in case or"
                                + " punctuation, or has a letter in place of a digit");
            }
        });
    }

    private static String asHeard(String form) {
        String digits = form.toUpperCase(Locale.ROOT).replaceAll("(?<=0)[OIL]|[OIL](?=0)", "0");
        return OddSerials.form(digits.replaceAll("[^\\p{L}\\p{N}]", ""));
    }

    private boolean isRare(Rows rows) {
        return rows.count() * 3 <= count;
    }
}
