package org.vouchsafe.sheets;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What a sheet is read for, and what its reader already knows.
 *
 * @param columns those that are of use; the others are ignored
 * @param owners gives the owner whom a value names
 * @param owner that of every row, if the user has named one
 * @param listed whether a device has this very serial number, which is then not odd. It is asked of odd ones only
 * @param values the headings of further columns, which the sheet has to have, and whose cells are handed over as they are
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

    /** For a reader that knows no owners. */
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
