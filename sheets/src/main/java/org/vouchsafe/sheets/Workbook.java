package org.vouchsafe.sheets;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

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
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** An xlsx file. A serial number that is stored as a number counts only if the spreadsheet would show it unchanged. */
final class Workbook {
    private static final long MAX_UNPACKED = 1L << 30;
    /** The reader keeps all but the worksheets in memory. */
    private static final long MAX_UNPACKED_IN_MEMORY = 64L << 20;

    private static final int MAX_PARTS = 10_000;
    private static final int SHOWN_DIGITS = 11;
    private static final int EXACT_DIGITS = 15;

    private Workbook() {}

    static void read(Path file, Consumer<Sheet.Entry> entries, Consumer<Sheet.Fault> faults) {
        try {
            refuseBomb(file);
            try (ReadableWorkbook book = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true))) {
                Map<org.dhatim.fastexcel.reader.Sheet, List<Line>> openings = new LinkedHashMap<>();
                for (var sheet : book.getSheets()
                        .filter(each -> each.getVisibility() == SheetVisibility.VISIBLE)
                        .toList()) {
                    try (Stream<Line> lines = lines(sheet)) {
                        openings.put(sheet, lines.limit(Layout.LOOKAHEAD).toList());
                    }
                }
                openings.values().removeIf(List::isEmpty);
                if (openings.values().stream()
                        .anyMatch(opening -> Layout.headed(opening).isPresent())) {
                    openings.values().removeIf(opening -> Layout.headed(opening).isEmpty());
                }
                if (openings.size() != 1) {
                    throw new MalformedException(
                            openings.isEmpty()
                                    ? "it lists no device"
                                    : "the worksheets "
                                            + openings.keySet().stream()
                                                    .map(each -> SafeText.quoted(each.getName()))
                                                    .collect(joining(" and "))
                                            + " may each list devices. Keep one, or save each as a file");
                }
                var chosen = openings.entrySet().iterator().next();
                try (Stream<Line> lines = lines(chosen.getKey())) {
                    Layout.headed(chosen.getValue())
                            .orElseGet(() -> Layout.plain(chosen.getValue()))
                            .read(lines.iterator(), entries, faults);
                }
            }
        } catch (MalformedException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new MalformedException("it is a zip file, but no readable xlsx workbook. Save it as xlsx or CSV", e);
        }
    }

    /** Counts what really comes out, since the sizes that a zip file declares may lie. */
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
                            throw new MalformedException("it unpacks to more than can be read. Save it as CSV");
                        }
                    }
                }
            }
        }
    }

    private static Stream<Line> lines(org.dhatim.fastexcel.reader.Sheet sheet) throws IOException {
        return sheet.openStream()
                .map(Workbook::line)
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
            damaged.accept("a cell holds an error, or a formula that was never calculated");
            return "#";
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return Objects.toString(cell.getValue(), "");
        }
        String format = requireNonNullElse(cell.getDataFormatString(), "General");
        boolean padded = format.matches("0{1,30}");
        int digits = number.precision() - number.scale();
        if (digits > (padded ? EXACT_DIGITS : SHOWN_DIGITS)) {
            damaged.accept(Layout.rounded(String.format(Locale.ROOT, "%.2E", number.doubleValue())));
        } else if (number.stripTrailingZeros().scale() > 0
                || !(padded || format.equalsIgnoreCase("General") || format.equals("@"))) {
            damaged.accept(
                    "a spreadsheet stored the value as a date, a fraction or a formatted number. Format the column as text, and enter it again");
        } else {
            String plain = number.toBigInteger().toString();
            return "0".repeat(padded ? Math.max(0, format.length() - plain.length()) : 0) + plain;
        }
        return "#";
    }
}
