package org.vouchsafe.masa.inventory;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.server.store.Sql;

/** Suggests what a mistyped serial number may have meant. No decision about a voucher depends on this. */
final class Typos {
    private static final int SUGGESTED = 3;
    private static final int LONGEST = 40;
    private static final String KEYS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    private static final String LETTERS = "OoIlSBZ";
    private static final String DIGITS_LIKE_THEM = "0011582";

    private Typos() {}

    /** A few serial numbers that have a record or a voucher, from the likeliest kind of mistake that finds any. */
    static List<String> knownSerialsLike(Sql sql, String typed) {
        List<String> found = known(sql, typed, respellings(sql, typed));
        return found.isEmpty() && typed.length() <= LONGEST ? known(sql, typed, oneKeyAway(typed)) : found;
    }

    /** Possible matches, and the serial number with a letter and a digit that look alike exchanged. */
    private static Set<String> respellings(Sql sql, String typed) {
        Set<String> candidates = new HashSet<>(SerialIndex.near(sql, typed).serials());
        candidates.removeIf(serial -> !SerialNumbers.couldBeSame(serial, typed));
        for (int pair = 0; pair < LETTERS.length(); pair++) {
            char letter = LETTERS.charAt(pair);
            char digit = DIGITS_LIKE_THEM.charAt(pair);
            candidates.add(typed.replace(letter, digit));
            for (int at = 0; at < typed.length(); at++) {
                char seen = typed.charAt(at);
                if (seen == letter || seen == digit) {
                    candidates.add(
                            typed.substring(0, at) + (seen == letter ? digit : letter) + typed.substring(at + 1));
                }
            }
        }
        return candidates;
    }

    /** With one character added, left out or replaced, or with two neighbors swapped. */
    private static Set<String> oneKeyAway(String typed) {
        Set<String> candidates = new HashSet<>();
        for (int at = 0; at <= typed.length(); at++) {
            String head = typed.substring(0, at);
            String tail = typed.substring(at);
            String rest = tail.isEmpty() ? "" : tail.substring(1);
            candidates.add(head + rest);
            if (!rest.isEmpty()) {
                candidates.add(head + rest.charAt(0) + tail.charAt(0) + rest.substring(1));
            }
            for (int key = 0; key < KEYS.length(); key++) {
                candidates.add(head + KEYS.charAt(key) + tail);
                candidates.add(head + KEYS.charAt(key) + rest);
            }
        }
        // An edit may have split a surrogate pair.
        candidates.removeIf(candidate -> !UTF_8.newEncoder().canEncode(candidate));
        return candidates;
    }

    private static List<String> known(Sql sql, String typed, Set<String> candidates) {
        Object keys = candidates.stream().map(VoucherLog::keyOf).toArray(Integer[]::new);
        List<String> served = sql.list(
                "SELECT DISTINCT serial FROM voucher WHERE serial_key = ANY(?)", row -> row.text("serial"), keys);
        return Stream.concat(
                        Device.withSerials(sql, candidates).stream()
                                .map(device -> device.id().serial()),
                        served.stream())
                .filter(serial -> candidates.contains(serial) && !serial.equals(typed))
                .distinct()
                .sorted()
                .limit(SUGGESTED)
                .toList();
    }
}
