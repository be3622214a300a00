package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.vouchsafe.crypto.data.SafeText;

/** Rows with the same problem, collected so that one warning covers them all. */
public final class Rows {
    private static final int KEPT = 200;
    private static final int NAMED = 5;
    private static final int LONGEST = 300;

    private final List<Row> first = new ArrayList<>();
    private int count;

    private record Row(int line, String value) {}

    public void add(int line, String value) {
        if (++count <= KEPT) {
            first.add(new Row(line, value.substring(0, Math.min(value.length(), LONGEST))));
        }
    }

    public int count() {
        return count;
    }

    /** Formats the statement, the affected rows and the remedy. Empty if there are no rows. */
    public Optional<String> warning(String statement, String remedy) {
        if (first.isEmpty()) {
            return Optional.empty();
        }
        String named = first.stream()
                .sorted(Comparator.comparingInt(Row::line))
                .limit(NAMED)
                .map(row -> "line " + row.line + " (" + SafeText.quoted(row.value) + ")")
                .collect(joining(", "));
        int more = count - Math.min(NAMED, first.size());
        return Optional.of(statement + ": " + named + (more > 0 ? " and " + more + " more" : "") + ". " + remedy + ".");
    }

    /** Removes the recorded rows whose value matches the predicate. */
    Rows without(Predicate<String> accounted) {
        int before = first.size();
        first.removeIf(row -> accounted.test(row.value));
        count -= before - first.size();
        return this;
    }
}
