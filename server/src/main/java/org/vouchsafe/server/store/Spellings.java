package org.vouchsafe.server.store;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the upper/lower-case variants of a prefix that occur in a column. It walks the column's own index, so no
 * case-insensitive index is needed.
 */
final class Spellings {
    private Spellings() {}

    /** Returns the variants in index order. Each letter costs two queries for each variant found so far. */
    static List<String> of(String prefix, Sql sql, String table, String column) {
        String probe =
                "SELECT 1 FROM %1$s WHERE %2$s >= ? AND %2$s <= ? ORDER BY %2$s LIMIT 1".formatted(table, column);
        List<String> spellings = List.of("");
        for (int character : prefix.codePoints().toArray()) {
            List<String> cases = casesOf(character);
            spellings = spellings.stream()
                    .flatMap(start -> cases.stream().map(start::concat))
                    .filter(start -> cases.size() == 1 || sql.number(probe, start, Sql.lastWithPrefix(start)) > 0)
                    .toList();
        }
        return spellings;
    }

    private static List<String> casesOf(int character) {
        int upper = Character.toUpperCase(character);
        return IntStream.of(character, upper, Character.toLowerCase(character), Character.toLowerCase(upper))
                .distinct()
                .sorted()
                .mapToObj(Character::toString)
                .toList();
    }
}
