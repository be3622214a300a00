package org.vouchsafe.e2e.compatibility;

import static java.util.stream.Collectors.toSet;

import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What a program may rely on, as sorted lines of the form {@code subject | fact}. */
final class Facts {
    private static final String BETWEEN = " | ";
    private static final String REQUIRES = "requires ";

    private final SortedSet<String> lines = new TreeSet<>();

    /** Something that is offered. It may be added at any time, and may never go. */
    void offers(String subject, String fact) {
        lines.add(subject + BETWEEN + fact.replace("\r", "\\r").replace("\n", "\\n"));
    }

    /** Something that a program has to supply. It may go at any time, and only a new subject may bring one. */
    void requires(String subject, String what) {
        offers(subject, REQUIRES + what);
    }

    SortedSet<String> lines() {
        return Collections.unmodifiableSortedSet(lines);
    }

    /** How these facts fail a program that was written against the released ones. */
    List<String> breaksOf(Collection<String> released) {
        Set<String> before = Set.copyOf(released);
        Set<String> subjects = before.stream().map(Facts::subjectOf).collect(toSet());
        return Stream.concat(
                        released.stream()
                                .filter(line -> !isRequirement(line) && !lines.contains(line))
                                .map(line -> "gone or changed: " + line),
                        lines.stream()
                                .filter(line -> isRequirement(line) && !before.contains(line))
                                .filter(line -> subjects.contains(subjectOf(line)))
                                .map(line -> "newly required: " + line))
                .toList();
    }

    private static boolean isRequirement(String line) {
        return line.startsWith(subjectOf(line) + BETWEEN + REQUIRES);
    }

    private static String subjectOf(String line) {
        int end = line.indexOf(BETWEEN);
        return end < 0 ? line : line.substring(0, end);
    }
}
