package org.vouchsafe.sheets;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How a file was interpreted.
 *
 * @param columns the heading of each column that was read; an empty string for a list without a header
 * @param ignored the headings of the other columns
 * @param warnings full sentences; empty if nothing was suspicious
 */
public record Report(Map<Column, String> columns, List<String> ignored, List<String> warnings) {
    /** For input that is not a CSV or Excel file. */
    public static final Report NONE = new Report(Map.of(), List.of(), List.of());

    public Report withWarnings(List<String> more) {
        return new Report(
                columns,
                ignored,
                Stream.concat(warnings.stream(), more.stream()).toList());
    }
}
