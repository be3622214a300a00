package org.vouchsafe.sheets;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The user's options for reading a CSV or Excel file. A column is identified by its heading, or by its number counted
 * from 1.
 *
 * @param encoding the character encoding, for text that is not Unicode
 * @param allowOddSerials whether to accept serial numbers that look like something else
 */
public record Choices(
        Optional<Charset> encoding, Map<Column, String> columns, List<String> ignored, boolean allowOddSerials) {
    public static final Choices NONE = new Choices(Optional.empty(), Map.of(), List.of(), false);
}
