package org.vouchsafe.server.settings;

import java.util.Collection;
import java.util.Locale;
import java.util.stream.IntStream;

/** Helps with a misspelled key. */
final class Spelling {
    private Spelling() {}

    /** A sentence that offers the nearest of the known words, or else all of them. */
    static String suggestion(String word, Collection<String> known) {
        String plain = word.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
        return known.stream()
                .filter(each -> letterDifference(plain, each.replace("-", "")) <= (plain.length() > 4 ? 2 : 1))
                .findFirst()
                .map(near -> "Did you mean " + near + "?")
                .orElse(known.isEmpty() ? "Remove it" : "Valid names here: " + String.join(", ", known));
    }

    /** How many letters one word has that the other lacks, and the reverse. */
    private static int letterDifference(String one, String other) {
        int[] counts = new int[128];
        one.chars().forEach(c -> counts[c & 127]++);
        other.chars().forEach(c -> counts[c & 127]--);
        return IntStream.of(counts).map(Math::abs).sum();
    }
}
