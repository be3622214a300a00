package org.vouchsafe.sheets;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the user says of how a sheet is to be read. A column is named by its heading, or by its number from 1.
 *
 * @param encoding for text that is not Unicode
 * @param allowOddSerials whether to take serial numbers that look like something else
 */
public record Choices(
        Optional<Charset> encoding, Map<Column, String> columns, List<String> ignored, boolean allowOddSerials) {
    public static final Choices NONE = new Choices(Optional.empty(), Map.of(), List.of(), false);
}
