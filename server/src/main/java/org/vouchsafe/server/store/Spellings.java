package org.vouchsafe.server.store;

import java.util.List;
import java.util.stream.IntStream;

/** Finds how the rows of a table spell a prefix, in upper or lower case. It walks the column's index, so it needs no other. */
final class Spellings {
    private Spellings() {}

    /** In the order of the index. Each letter costs two probes for each spelling that has come so far. */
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
