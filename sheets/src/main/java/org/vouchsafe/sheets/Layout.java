package org.vouchsafe.sheets;

import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** Interprets each row according to the file's {@link Header}. */
final class Layout {
    /** The header is looked for in this many rows. */
    static final int LOOKAHEAD = 64;

    static final Set<String> YES =
            Set.of("true", "yes", "y", "1", "x", "blocked", "wahr", "ja", "vrai", "oui", "verdadero", "si");
    private static final Set<String> NO = Set.of("false", "no", "n", "0", "falsch", "nein", "faux", "non", "falso");

    private final Header header;
    private final SerialColumn serials;
    private final IgnoredColumns ignored;
    private final List<Integer> columnsRead;

    Layout(List<Line> opening, Choices choices, Purpose purpose) {
        header = Header.of(opening, choices, purpose);
        serials = new SerialColumn(choices, purpose);
        ignored = new IgnoredColumns(header, choices, purpose);
        columnsRead = Stream.concat(header.columns.values().stream(), header.valueColumns.values().stream())
                .toList();
    }

    Report read(Iterator<Line> lines, Consumer<Sheet.Entry> entries, Consumer<Sheet.Fault> faults) {
        boolean any = false;
        boolean inEarlierTable = false;
        while (lines.hasNext()) {
            Line line = lines.next();
            if (line.number() < header.line.number() && !line.isBlank()) {
                if (mayBeDevice(line, inEarlierTable)) {
                    faults.accept(new Sheet.Fault(
                            line.number(),
                            "this row looks like a device, but is above the header in line " + header.line.number()
                                    + ". Move it below the header, or remove it"));
                }
                ignored.addTitle(line);
                inEarlierTable |= Header.namesSerials(line);
            } else if (line.number() > header.line.number()
                    && !line.isBlank()
                    && !line.cells().equals(header.line.cells())) {
                any = true;
                Optional<String> fault = fault(line);
                if (fault.isPresent()) {
                    faults.accept(new Sheet.Fault(line.number(), fault.get()));
                } else {
                    entries.accept(entry(line));
                }
            }
        }
        if (!any) {
            throw new MalformedException("the file has a header row, but lists no devices");
        }
        Map<Column, String> headings = new EnumMap<>(Column.class);
        header.columns.forEach(
                (column, index) -> headings.put(column, header.line.number() == 0 ? "" : header.name(index)));
        List<String> warnings = new ArrayList<>(ignored.warnings());
        warnings.addAll(serials.warnings());
        return new Report(headings, ignored.headings(), warnings);
    }

    /** Whether these cells could be a device's row, with every column. */
    boolean isWholeRow(List<String> cells) {
        return cells.size() >= Math.max(2, header.line.cells().size())
                && OddSerials.isLikeASerial(
                        cells.get(header.columns.getOrDefault(Column.SERIAL, 0)).strip());
    }

    private Sheet.Entry entry(Line line) {
        Map<Column, String> hardware = new EnumMap<>(Column.class);
        for (Column column : header.columns.keySet()) {
            if (column.describesHardware()) {
                value(line, column).ifPresent(text -> hardware.put(column, text));
            }
        }
        Sheet.Entry entry = new Sheet.Entry(
                line.number(),
                value(line, Column.SERIAL).orElseThrow(),
                value(line, Column.OWNER),
                value(line, Column.PRODUCT),
                value(line, Column.IDEVID_ISSUER),
                value(line, Column.BLOCKED).map(word -> YES.contains(Column.plain(word))),
                hardware,
                header.valueColumns.isEmpty()
                        ? Map.of()
                        : header.valueColumns.entrySet().stream()
                                .collect(toMap(Map.Entry::getKey, column -> line.cell(column.getValue()))));
        ignored.add(line, entry);
        return entry;
    }

    /**
     * Rows above the header are skipped as titles. This detects devices that were pasted there, so that they are not
     * silently lost.
     */
    private boolean mayBeDevice(Line line, boolean inEarlierTable) {
        Stream<String> suspects = inEarlierTable
                ? line.cells().stream()
                : value(line, Column.SERIAL)
                        .filter(any ->
                                line.cells().size() == header.line.cells().size())
                        .stream();
        return suspects.anyMatch(OddSerials::isLikeASerial);
    }

    private Optional<String> fault(Line line) {
        for (int index : columnsRead) {
            if (line.damaged().containsKey(index)) {
                return Optional.of(line.damaged().get(index));
            } else if (line.cell(index).indexOf(0xfffd) >= 0) {
                return Optional.of(SafeText.quoted(line.cell(index))
                        + " is not UTF-8. Save the file as UTF-8, or specify its encoding");
            }
        }
        String serial = value(line, Column.SERIAL).orElse("");
        Optional<String> blocked = value(line, Column.BLOCKED);
        if (line.cells().size() > header.line.cells().size()) {
            return Optional.of("the row has more cells than the header. Quote any value that contains the separator");
        } else if (serial.isEmpty()) {
            return Optional.of("the serial number is missing");
        } else if (!OddSerials.hasDigit(serial) && Header.namesSerials(line)) {
            return Optional.of(
                    "this row is a second header that differs from the first. Keep only one table in each file");
        } else if (blocked.isPresent()
                && !YES.contains(Column.plain(blocked.get()))
                && !NO.contains(Column.plain(blocked.get()))) {
            return Optional.of("blocked must be true or false, not " + SafeText.quoted(blocked.get())
                    + ". If the column means something else, use --ignore-column");
        }
        return serials.judge(line.number(), serial);
    }

    private Optional<String> value(Line line, Column column) {
        return Optional.ofNullable(header.columns.get(column)).map(line::cell).filter(text -> !text.isEmpty());
    }
}
