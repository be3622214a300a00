package org.vouchsafe.cli.shell;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Sheet;
import picocli.CommandLine.Option;

/** The options for reading a CSV or Excel file, shared by every command that takes one. */
public final class SheetOptions {
    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The character encoding of a CSV or text file that is not Unicode, such as windows-1252."
                    + " Default: Unicode.")
    Optional<String> encoding = Optional.empty();

    @Option(
            names = "--column",
            paramLabel = "NAME=HEADING",
            description = "Read the field NAME from the column with this heading, such as serial-number=Asset."
                    + " Repeatable. Default: columns are recognized by their usual headings.")
    List<String> columns = new ArrayList<>();

    @Option(
            names = "--ignore-column",
            paramLabel = "HEADING",
            description = "Do not read the column with this heading, such as Product. Repeatable.")
    List<String> ignored = new ArrayList<>();

    @Option(
            names = "--allow-odd-serials",
            description = "Accept values that do not look like serial numbers, such as N/A, FX-1 - FX-9 or 1.23E+11."
                    + " Default: such rows are errors.")
    boolean allowOddSerials;

    public Choices choices() {
        Map<Column, String> chosen = new EnumMap<>(Column.class);
        for (String each : columns) {
            String[] parts = each.split("=", 2);
            if (parts.length < 2 || parts[1].isBlank()) {
                throw new MalformedException(
                        "--column takes NAME=HEADING, such as owner=Account, not " + SafeText.quoted(each));
            }
            Column column = Column.named(parts[0]);
            if (chosen.put(column, parts[1].strip()) != null) {
                throw new MalformedException("--column is given twice for " + column.word());
            }
        }
        return new Choices(encoding.map(Sheet::encoding), chosen, ignored, allowOddSerials);
    }
}
