package org.vouchsafe.sheets;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What a file is being read for, and what the caller already knows.
 *
 * @param columns the columns to read; the others are ignored
 * @param owners returns the owner that a cell value refers to
 * @param owner the owner of every row, if the user specified one
 * @param listed whether a known device has exactly this serial number, in which case it is accepted. Called only for
 *     suspicious values
 * @param values the headings of additional required columns, whose cells are passed on unchanged
 */
public record Purpose(
        Set<Column> columns,
        Function<String, Optional<String>> owners,
        Optional<String> owner,
        Predicate<String> listed,
        List<String> values) {
    public Purpose(
            Set<Column> columns,
            Function<String, Optional<String>> owners,
            Optional<String> owner,
            Predicate<String> listed) {
        this(columns, owners, owner, listed, List.of());
    }

    /** For a caller that has no list of owners. */
    public static Purpose of(Predicate<String> listed, Column... columns) {
        return new Purpose(Set.of(columns), name -> Optional.empty(), Optional.empty(), listed);
    }

    public Purpose withValues(List<String> headings) {
        return new Purpose(columns, owners, owner, listed, headings);
    }

    boolean isOwner(String value) {
        return owners.apply(value).isPresent();
    }
}
