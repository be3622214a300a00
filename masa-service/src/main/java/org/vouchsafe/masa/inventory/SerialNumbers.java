package org.vouchsafe.masa.inventory;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Whether two spellings could be one serial number. Case, padding, separators, leading zeros and a model's prefix make
 * no difference. The keys that this makes are stored, so a change here needs an upgrade step that regenerates them.
 */
final class SerialNumbers {
    /** What follows SN:, up to the next such label. */
    private static final Pattern LABELLED = Pattern.compile("\\bS/?N *[:=] *(\\S.*?)(?= \\p{L}{2,}[:=]|$)");

    private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{N}]+");

    private static final Pattern NUMBER = Pattern.compile("\\d+");

    /** Letters before a number, as in SN0042, unless they could be hexadecimal digits. */
    private static final Pattern LETTER_PREFIX = Pattern.compile("^(?![A-F]+\\d)\\p{L}+(?=\\d)");

    /** With no separator to go by, a shorter number would match by chance. */
    private static final int SHORTEST_UNSEPARATED = 6;

    /** Anyone may ask for any serial number, and the work grows with the square of these. Only the end of a longer one counts. */
    private static final int MOST_CHARACTERS = 96;

    private static final int MOST_WORDS = 16;
    private static final String SEPARATED = "-";
    private static final String UNSEPARATED = "=";

    private SerialNumbers() {}

    /**
     * Where in the index the possible matches of a serial number are.
     *
     * @param keys of those that are the same, or lack its prefix
     * @param starts of the keys of those that have a longer prefix
     */
    record Search(List<String> keys, List<String> starts) {}

    static boolean couldBeSame(String one, String other) {
        List<List<String>> ones = readings(one);
        List<List<String>> others = readings(other);
        return ones.stream().anyMatch(reading -> matches(reading, others.get(0)))
                || others.stream().skip(1).anyMatch(reading -> matches(reading, ones.get(0)));
    }

    /** A key runs backwards, so that a number's key is the start of its key with any prefix. Most serial numbers have one. */
    static List<String> keys(String serial) {
        return readings(serial).stream()
                .map(words -> (words.size() > 1 ? SEPARATED : UNSEPARATED) + backwards(words))
                .toList();
    }

    static Search search(String serial) {
        Set<String> keys = new LinkedHashSet<>();
        List<String> starts = new ArrayList<>();
        for (List<String> words : readings(serial)) {
            endings(words).stream()
                    .map(SerialNumbers::backwards)
                    .forEach(key -> keys.addAll(List.of(SEPARATED + key, UNSEPARATED + key)));
            starts.add(SEPARATED + backwards(words));
            if (isDistinctive(words)) {
                starts.add(UNSEPARATED + backwards(words));
            }
        }
        return new Search(List.copyOf(keys), starts);
    }

    /**
     * Its words as they are. Then, where that is another number: the same with no separator, as a MAC address may be
     * written; and the first word after SN:, in case the rest is a remark.
     */
    private static List<List<String>> readings(String serial) {
        String text = Normalizer.normalize(serial, Normalizer.Form.NFKC)
                .toUpperCase(Locale.ROOT)
                .strip();
        Matcher labelled = LABELLED.matcher(text);
        boolean isLabelled = labelled.find();
        String number = isLabelled ? labelled.group(1) : text;
        List<List<String>> readings = new ArrayList<>(List.of(words(number)));
        if (readings.get(0).size() > 1) {
            List<String> joined = words(String.join("", readings.get(0)));
            if (isDistinctive(joined) && !canonical(joined).equals(canonical(readings.get(0)))) {
                readings.add(joined);
            }
        }
        int space = number.indexOf(' ');
        if (isLabelled
                && space > 0
                && NUMBER.matcher(number.substring(0, space)).find()) {
            readings.add(words(number.substring(0, space)));
        }
        return readings;
    }

    private static List<String> words(String text) {
        List<String> words = SEPARATORS
                .splitAsStream(text.substring(Math.max(0, text.length() - MOST_CHARACTERS)))
                .flatMap(word ->
                        SEPARATORS.splitAsStream(LETTER_PREFIX.matcher(word).replaceFirst("$0 ")))
                .filter(word -> !word.isEmpty())
                .toList();
        return words.isEmpty() ? List.of("?") : words.subList(Math.max(0, words.size() - MOST_WORDS), words.size());
    }

    private static boolean matches(List<String> one, List<String> other) {
        return endsWith(one, other) || endsWith(other, one);
    }

    /** Numbers of one length have lost no zeros: 00A1 and 0A01 are two devices. */
    private static boolean endsWith(List<String> longer, List<String> shorter) {
        String sought = String.join("", shorter);
        String soughtCanonical = canonical(shorter);
        if (!canonical(longer).endsWith(soughtCanonical)) {
            return false;
        }
        for (List<String> ending : endings(longer)) {
            String found = String.join("", ending);
            if (canonical(ending).equals(soughtCanonical)
                    && (found.equals(sought) || found.length() != sought.length())) {
                return true;
            }
        }
        return false;
    }
    /** The whole, and what is left of it without each possible prefix. */
    private static List<List<String>> endings(List<String> words) {
        List<List<String>> endings = new ArrayList<>();
        for (int first = 0; first < words.size(); first++) {
            endings.add(words.subList(first, words.size()));
            String word = words.get(first);
            for (int at = 1; at < word.length(); at++) {
                if (isDigit(word.charAt(at - 1)) != isDigit(word.charAt(at))) {
                    List<String> rest = new ArrayList<>(words.subList(first, words.size()));
                    rest.set(0, word.substring(at));
                    if (isDistinctive(rest)) {
                        endings.add(rest);
                    }
                }
            }
        }
        return endings;
    }

    private static boolean isDistinctive(List<String> words) {
        return canonical(words).chars().filter(c -> c != '#').count() >= SHORTEST_UNSEPARATED;
    }

    /** Without leading zeros, and with a mark before each run of digits, so that 1-11 and 11-1 stay apart. */
    static String canonical(List<String> words) {
        StringBuilder text = new StringBuilder();
        for (String word : words) {
            boolean inNumber = false;
            for (int at = 0; at < word.length(); at++) {
                char next = word.charAt(at);
                if (next == '0' && !inNumber && at < word.length() - 1) {
                    continue;
                }
                if (isDigit(next) && !inNumber) {
                    text.append('#');
                }
                inNumber = isDigit(next);
                text.append(next);
            }
        }
        return text.toString();
    }

    /** Each run of digits keeps its order, so that consecutive numbers are neighbours in the index. */
    private static String backwards(List<String> words) {
        String text = canonical(words);
        StringBuilder key = new StringBuilder();
        for (int at = text.length() - 1; at >= 0; at--) {
            if (isDigit(text.charAt(at))) {
                int mark = text.lastIndexOf('#', at);
                key.append(text, mark + 1, at + 1).append('#');
                at = mark;
            } else {
                // H2 and PostgreSQL agree on the order of the characters below the surrogates.
                key.append(text.charAt(at) < Character.MIN_SURROGATE ? text.charAt(at) : '?');
            }
        }
        return key.toString();
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
