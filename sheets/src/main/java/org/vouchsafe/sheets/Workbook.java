package org.vouchsafe.sheets;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Reads an xlsx file. A serial number that is stored as a number is accepted only if the spreadsheet would display it
 * unchanged.
 */
final class Workbook {
    private static final long MAX_UNPACKED = 1L << 30;
    /** The workbook library keeps everything except the worksheets in memory. */
    private static final long MAX_UNPACKED_IN_MEMORY = 64L << 20;

    private static final int MAX_PARTS = 10_000;
    private static final int SHOWN_DIGITS = 11;
    private static final int EXACT_DIGITS = 15;
    private static final String FORMATTED = "a spreadsheet stored the value as a date, a fraction or a formatted"
            + " number. Format the column as text, and enter the value again";

    private Workbook() {}

    /** The one that fastexcel uses, so that our own passes over a part see what it sees. */
    static XMLInputFactory xmlParser() {
        XMLInputFactory factory = new InputFactoryImpl();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        return factory;
    }

    static Report read(
            Path file, Choices choices, Purpose purpose, Consumer<Sheet.Entry> entries, Consumer<Sheet.Fault> faults) {
        try {
            refuseBomb(file);
            CellLimits.check(file);
            try (ReadableWorkbook book = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true))) {
                Map<org.dhatim.fastexcel.reader.Sheet, List<Line>> openings = new LinkedHashMap<>();
                for (var sheet : book.getSheets().toList()) {
                    try (Stream<Line> lines = lines(sheet, new Rows())) {
                        openings.put(sheet, lines.limit(Layout.LOOKAHEAD).toList());
                    }
                }
                var chosen = choose(openings, choices);
                MergedCells merged = MergedCells.read(file, chosen.getId());
                List<Line> opening = requireNonNull(openings.remove(chosen)).stream()
                        .map(merged.filler())
                        .toList();
                Rows hidden = new Rows();
                try (Stream<Line> lines = lines(chosen, hidden)) {
                    Report report = new Layout(opening, choices, purpose)
                            .read(lines.map(merged.filler()).iterator(), entries, faults);
                    return report.withWarnings(skipped(openings, chosen.getName()))
                            .withWarnings(hidden
                                    .warning(
                                            "Rows that are hidden or filtered out were read too",
                                            "Delete those rows if they should not be included")
                                    .stream()
                                    .toList());
                }
            }
        } catch (MalformedException e) {
            throw e;
        } catch (IOException | XMLStreamException | RuntimeException e) {
            throw new MalformedException(
                    "the file is a zip archive, but not a readable xlsx workbook. Save it as xlsx or CSV", e);
        }
    }

    /** Picks the only visible worksheet that has a header or, if none has a header, the only one that is not empty. */
    private static org.dhatim.fastexcel.reader.Sheet choose(
            Map<org.dhatim.fastexcel.reader.Sheet, List<Line>> openings, Choices choices) {
        var candidates = new LinkedHashMap<>(openings);
        candidates.keySet().removeIf(sheet -> sheet.getVisibility() != SheetVisibility.VISIBLE);
        candidates.values().removeIf(List::isEmpty);
        if (candidates.values().stream()
                .anyMatch(opening -> Header.find(opening, choices).isPresent())) {
            candidates
                    .values()
                    .removeIf(opening -> Header.find(opening, choices).isEmpty());
        }
        if (candidates.isEmpty()) {
            throw new MalformedException("the file lists no devices");
        }
        if (candidates.size() > 1) {
            throw new MalformedException("the worksheets "
                    + candidates.keySet().stream()
                            .map(each -> SafeText.quoted(each.getName()))
                            .collect(joining(" and "))
                    + " may each list devices. Keep only one, or save each as a separate file");
        }
        return candidates.keySet().iterator().next();
    }

    /** Warns about unread worksheets that may list devices. A cover page or a page of notes causes no warning. */
    private static List<String> skipped(Map<org.dhatim.fastexcel.reader.Sheet, List<Line>> others, String chosen) {
        List<String> names = others.entrySet().stream()
                .filter(other -> other.getValue().size() == Layout.LOOKAHEAD
                        || other.getValue().stream().anyMatch(Workbook::mayListDevice))
                .map(other -> SafeText.quoted(other.getKey().getName())
                        + (other.getKey().getVisibility() == SheetVisibility.VISIBLE ? "" : " (hidden)"))
                .toList();
        if (names.isEmpty()) {
            return List.of();
        }
        return List.of(
                "Only the worksheet " + SafeText.quoted(chosen) + " was read, and not " + String.join(", ", names)
                        + ". If those worksheets list devices, save each as a separate file with a header row.");
    }

    private static boolean mayListDevice(Line line) {
        return Header.namesSerials(line)
                || line.damaged().values().stream().anyMatch(why -> !why.equals(FORMATTED))
                || line.cells().stream()
                        .anyMatch(cell -> OddSerials.hasDigit(cell)
                                && (cell.contains(" ")
                                        ? cell.chars().noneMatch(Character::isLowerCase) && !cell.matches("[-\\d./: ]+")
                                        : OddSerials.isLikeASerial(cell)));
    }

    /**
     * Refuses a zip bomb. It counts the bytes actually decompressed, because the sizes that a zip file declares may be
     * false.
     */
    private static void refuseBomb(Path file) throws IOException {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            long total = 0;
            long kept = 0;
            byte[] buffer = new byte[64 * 1024];
            for (ZipEntry entry : zip.stream().limit(MAX_PARTS).toList()) {
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        total += count;
                        kept += entry.getName().contains("worksheets/") ? 0 : count;
                        if (total > MAX_UNPACKED || kept > MAX_UNPACKED_IN_MEMORY || zip.size() > MAX_PARTS) {
                            throw new MalformedException("the workbook is too large when uncompressed. Save it as CSV");
                        }
                    }
                }
            }
        }
    }

    private static Stream<Line> lines(org.dhatim.fastexcel.reader.Sheet sheet, Rows hidden) throws IOException {
        return sheet.openStream()
                .map(row -> {
                    Line line = line(row);
                    if (row.isHidden() && !line.isBlank()) {
                        hidden.add(line.number(), String.join(" | ", line.cells()));
                    }
                    return line;
                })
                .filter(line -> !line.cells().isEmpty());
    }

    private static Line line(Row row) {
        Map<Integer, String> damaged = new HashMap<>();
        List<String> cells = new ArrayList<>();
        for (int i = 0; i < row.getCellCount(); i++) {
            int index = i;
            cells.add(row.getOptionalCell(i)
                    .map(cell -> text(cell, why -> damaged.put(index, why)))
                    .orElse(""));
        }
        return Line.of(row.getRowNum(), cells.stream(), damaged);
    }

    private static String text(Cell cell, Consumer<String> damaged) {
        if (cell.getType() == CellType.ERROR || (cell.getType() == CellType.FORMULA && cell.getValue() == null)) {
            damaged.accept("a cell contains an error, or a formula that was never calculated");
            return "#";
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return Objects.toString(cell.getValue(), "");
        }
        String format = requireNonNullElse(cell.getDataFormatString(), "General");
        boolean padded = format.matches("0{1,30}");
        long digits = (long) number.precision() - number.scale();
        if (digits > (padded ? EXACT_DIGITS : SHOWN_DIGITS)) {
            damaged.accept(OddSerials.rounded(String.format(Locale.ROOT, "%.2E", number.doubleValue())));
        } else if (number.stripTrailingZeros().scale() > 0
                || !(padded || format.equalsIgnoreCase("General") || format.equals("@"))) {
            damaged.accept(FORMATTED);
        } else {
            String plain = number.toBigInteger().toString();
            return "0".repeat(padded ? Math.max(0, format.length() - plain.length()) : 0) + plain;
        }
        return "#";
    }
}
