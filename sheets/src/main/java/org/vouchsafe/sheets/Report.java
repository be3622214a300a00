package org.vouchsafe.sheets;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How a sheet was understood.
 *
 * @param columns the heading of each column that was read; empty text for a list without a header
 * @param ignored the headings of the others
 * @param warnings sentences; none for a clean sheet
 */
public record Report(Map<Column, String> columns, List<String> ignored, List<String> warnings) {
    /** For a file that is no sheet. */
    public static final Report NONE = new Report(Map.of(), List.of(), List.of());

    public Report withWarnings(List<String> more) {
        return new Report(
                columns,
                ignored,
                Stream.concat(warnings.stream(), more.stream()).toList());
    }
}
