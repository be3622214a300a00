package org.vouchsafe.masa.inventory;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Whether two spellings could be one serial number. Case, padding, kinds of separator, leading zeros and a model's prefix
 * make no difference. The keys that this makes are stored, so a change here needs an upgrade step that makes them anew.
 */
final class SerialNumbers {
    private static final Pattern LABELLED = Pattern.compile("\\bS/?N *[:=] *(\\S+)");
    private static final Pattern LEADING_ZEROS = Pattern.compile("(?<!\\d)0+(?=.)");
    private static final Pattern NUMBER = Pattern.compile("\\d+");
    private static final Pattern SEPARATORS = Pattern.compile("[^\\p{L}\\p{N}]+");

    /** Letters before a number, as in SN0042, unless they could be hexadecimal digits. */
    private static final Pattern LETTER_PREFIX = Pattern.compile("^(?![A-F]+\\d)\\p{L}+(?=\\d)");

    /** With nothing between it and a prefix, a shorter number would match by chance. */
    private static final int SHORTEST_UNSEPARATED = 6;

    private static final int LONGEST_KEY = 200;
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
        return endsWith(words(one), words(other)) || endsWith(words(other), words(one));
    }

    /** It runs backwards, so that a number's key is the start of its key with any prefix. */
    static String key(String serial) {
        List<String> words = words(serial);
        return (words.size() > 1 ? SEPARATED : UNSEPARATED) + backwards(words);
    }

    static Search search(String serial) {
        List<String> words = words(serial);
        List<String> keys = endings(words).stream()
                .map(SerialNumbers::backwards)
                .distinct()
                .flatMap(key -> Stream.of(SEPARATED + key, UNSEPARATED + key))
                .toList();
        String whole = backwards(words);
        return new Search(
                keys,
                isDistinctive(words) ? List.of(SEPARATED + whole, UNSEPARATED + whole) : List.of(SEPARATED + whole));
    }

    /** Numbers of one length have lost no zeros: 00A1 and 0A01 are two devices. */
    private static boolean endsWith(List<String> longer, List<String> shorter) {
        String sought = String.join("", shorter);
        String soughtCanonical = canonical(shorter);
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

    private static List<String> words(String serial) {
        String text = Normalizer.normalize(serial, Normalizer.Form.NFKC).toUpperCase(Locale.ROOT);
        Matcher labelled = LABELLED.matcher(text);
        String number = labelled.find() ? labelled.group(1) : text;
        List<String> words = SEPARATORS
                .splitAsStream(number)
                .flatMap(word ->
                        SEPARATORS.splitAsStream(LETTER_PREFIX.matcher(word).replaceFirst("$0 ")))
                .filter(word -> !word.isEmpty())
                .toList();
        return words.isEmpty() ? List.of("?") : words;
    }

    /** Without leading zeros, and with a mark before each run of digits, so that 1-11 and 11-1 stay apart. */
    private static String canonical(List<String> words) {
        StringBuilder text = new StringBuilder();
        for (String word : words) {
            text.append(
                    NUMBER.matcher(LEADING_ZEROS.matcher(word).replaceAll("")).replaceAll("#$0"));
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
        return key.substring(0, Math.min(key.length(), LONGEST_KEY));
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
