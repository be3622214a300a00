package org.vouchsafe.sheets;

import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Where the header is and what its columns mean; and from that, what each later row says. */
final class Layout {
    /** The header is looked for in this many rows. */
    static final int LOOKAHEAD = 64;

    private static final Pattern SCIENTIFIC = Pattern.compile("\\d([.,]\\d+[eE][+-]?|[eE][+-])\\d{2,3}");
    /** One word with a digit that is not a date. */
    private static final Pattern LIKE_A_SERIAL = Pattern.compile("(?!\\d{1,4}[-./]\\d\\d?[-./]\\d{1,4}$)(?=.*\\d)\\S+");

    private static final Pattern FOOTER = Pattern.compile(
            "(?i)((grand |sub)?totals?|sum|count)(:.*| .*)?|(end of|page|generated|exported|printed) .*|\\(?\\d+ (rows|records|devices|items)\\b.*|[-=_]{3,}|#(n/a|ref!|value!|name\\?)");

    private final Line header;
    private final Map<Column, Integer> columns;

    private Layout(Line header, Map<Column, Integer> columns) {
        this.header = header;
        this.columns = columns;
    }

    /** Of the rows that name a serial-number column, the one that names most; a title may be "Serial numbers" too. */
    static Optional<Layout> headed(List<Line> first) {
        return first.stream()
                .filter(Layout::namesSerials)
                .map(Layout::under)
                .reduce((best, next) -> next.weight() > best.weight() ? next : best);
    }

    /** For a list without a header, which has to be one column of serial numbers from its very first row. */
    static Layout plain(List<Line> first) {
        List<Line> lines = first.stream().filter(line -> !line.isBlank()).toList();
        if (lines.isEmpty()) {
            throw new MalformedException("it lists no device");
        }
        String top = lines.get(0).cell(0);
        if (lines.stream().anyMatch(line -> line.cells().size() > 1)) {
            throw new MalformedException(
                    "it has several columns, but none is headed serial-number (or \"Serial Number\", \"S/N\"); line "
                            + lines.get(0).number() + " has "
                            + SafeText.quoted(String.join(" | ", lines.get(0).cells())));
        }
        String bottom = lines.get(lines.size() - 1).cell(0);
        if ((top.contains(" ") && !bottom.contains(" "))
                || (!hasDigit(top) && hasDigit(bottom) && top.matches("\\p{L}[\\p{L}_ :]*"))) {
            throw new MalformedException(
                    "line " + lines.get(0).number() + ", " + SafeText.quoted(top)
                            + ", may be a title or a serial number. Put a line \"serial-number\" just above the first serial number");
        }
        return new Layout(new Line(0, List.of(""), Map.of()), Map.of(Column.SERIAL, 0));
    }

    /** How much speaks for this reading of the sheet. */
    int weight() {
        return columns.size() * 1000 + header.cells().size();
    }

    void read(Iterator<Line> lines, Consumer<Sheet.Entry> entries, Consumer<Sheet.Fault> faults) {
        boolean any = false;
        boolean inEarlierTable = false;
        while (lines.hasNext()) {
            Line line = lines.next();
            if (line.number() < header.number() && !line.isBlank()) {
                if (mayBeDevice(line, inEarlierTable)) {
                    faults.accept(new Sheet.Fault(
                            line.number(),
                            "it may be a device, but is above the header in line " + header.number()
                                    + ". Move it below, or remove it"));
                }
                inEarlierTable |= namesSerials(line);
            } else if (line.number() > header.number()
                    && !line.isBlank()
                    && !line.cells().equals(header.cells())) {
                any = true;
                fault(line)
                        .ifPresentOrElse(
                                reason -> faults.accept(new Sheet.Fault(line.number(), reason)),
                                () -> entries.accept(new Sheet.Entry(
                                        line.number(),
                                        value(line, Column.SERIAL).orElseThrow(),
                                        value(line, Column.OWNER),
                                        value(line, Column.PRODUCT),
                                        value(line, Column.IDEVID_ISSUER))));
            }
        }
        if (!any) {
            throw new MalformedException("it has a header, but lists no device");
        }
    }

    /** Titles are skipped, and so would be the devices of a list that was pasted above the header. */
    private boolean mayBeDevice(Line line, boolean inEarlierTable) {
        Stream<String> suspects = inEarlierTable
                ? line.cells().stream()
                : value(line, Column.SERIAL)
                        .filter(any -> line.cells().size() == header.cells().size())
                        .stream();
        return suspects.anyMatch(LIKE_A_SERIAL.asMatchPredicate());
    }

    private static boolean namesSerials(Line line) {
        return line.cells().stream().anyMatch(cell -> Column.headed(cell).equals(Optional.of(Column.SERIAL)));
    }

    private Optional<String> fault(Line line) {
        for (int index : columns.values()) {
            if (line.damaged().containsKey(index)) {
                return Optional.of(line.damaged().get(index));
            } else if (line.cell(index).indexOf(0xfffd) >= 0) {
                return Optional.of(SafeText.quoted(line.cell(index))
                        + " is not UTF-8. Save the file as UTF-8, or name its encoding");
            }
        }
        String serial = value(line, Column.SERIAL).orElse("");
        if (line.cells().size() > header.cells().size()) {
            return Optional.of("it has more cells than the header. Quote any value that holds the separator");
        } else if (serial.isEmpty()) {
            return Optional.of("the serial number is missing");
        } else if (SCIENTIFIC.matcher(serial).matches()) {
            return Optional.of(rounded(serial));
        } else if (!hasDigit(serial) && namesSerials(line)) {
            return Optional.of("it is a second header, unlike the first. Keep one table in a file");
        }
        return FOOTER.matcher(serial).matches()
                ? Optional.of(SafeText.quoted(serial)
                        + " looks like a total, a footer or an error, not a serial number. Remove the row")
                : Optional.empty();
    }

    static String rounded(String shown) {
        return "a spreadsheet turned the serial number into " + shown
                + ". Format the column as text, and enter it again";
    }

    private Optional<String> value(Line line, Column column) {
        return Optional.ofNullable(columns.get(column)).map(line::cell).filter(text -> !text.isEmpty());
    }

    private static Layout under(Line header) {
        Map<Column, Integer> columns = new EnumMap<>(Column.class);
        for (int i = 0; i < header.cells().size(); i++) {
            Optional<Column> column = Column.headed(header.cell(i));
            Integer earlier = column.isEmpty() ? null : columns.put(column.get(), i);
            if (earlier != null) {
                throw new MalformedException(
                        "line " + header.number() + ": the columns " + SafeText.quoted(header.cell(earlier)) + " and "
                                + SafeText.quoted(header.cell(i)) + " mean the same. Rename or remove one");
            }
        }
        return new Layout(header, columns);
    }

    private static boolean hasDigit(String text) {
        return text.chars().anyMatch(Character::isDigit);
    }
}
