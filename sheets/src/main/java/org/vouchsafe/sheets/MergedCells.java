package org.vouchsafe.sheets;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.dhatim.fastexcel.reader.CellRangeAddress;
import org.vouchsafe.crypto.data.MalformedException;

/** A cell that is merged across several rows is displayed in all of them, but stored only in the first. */
final class MergedCells {
    private static final int MOST = 1_000_000;
    /** Merged cells beyond this column are not filled in, so that a small file cannot make every row very wide. */
    private static final int WIDEST = 1000;

    private final List<Span> spans = new ArrayList<>();

    /** Rows count from 1, and columns from 0. */
    private record Span(int firstRow, int lastRow, int column) {}

    private record Open(Span span, Line first) {}

    private MergedCells() {}

    /**
     * Reads the merged ranges in a separate pass, because the workbook library does not expose them and they come after
     * the rows in the file.
     */
    static MergedCells read(Path file, String relationship) throws IOException, XMLStreamException {
        MergedCells merged = new MergedCells();
        try (ZipFile zip = new ZipFile(file.toFile())) {
            List<String> targets = new ArrayList<>();
            scan(zip, "workbook[^/]*\\.xml\\.rels", "Relationship", xml -> {
                if (relationship.equals(xml.getAttributeValue(null, "Id"))) {
                    targets.add(xml.getAttributeValue(null, "Target"));
                }
            });
            String part = targets.get(0).replaceFirst("^(\\.*/)+", "").toLowerCase(Locale.ROOT);
            scan(
                    zip,
                    Pattern.quote(part),
                    "mergeCell",
                    xml -> merged.add(requireNonNullElse(xml.getAttributeValue(null, "ref"), "A1")));
        }
        merged.spans.sort(Comparator.comparingInt(Span::firstRow));
        return merged;
    }

    /** Returns a function that fills each row with the merged values that it displays. Rows must be passed in order. */
    UnaryOperator<Line> filler() {
        return new Filler();
    }

    private final class Filler implements UnaryOperator<Line> {
        private final Map<Integer, Open> open = new HashMap<>();
        private int next;

        @Override
        public Line apply(Line line) {
            open.values().removeIf(each -> each.span.lastRow < line.number());
            Line filled = open.isEmpty() ? line : fill(line);
            for (; next < spans.size() && spans.get(next).firstRow <= line.number(); next++) {
                Span span = spans.get(next);
                if (span.firstRow == line.number()) {
                    open.put(span.column, new Open(span, line));
                }
            }
            return filled;
        }

        private Line fill(Line line) {
            List<String> cells = new ArrayList<>(line.cells());
            Map<Integer, String> damaged = new HashMap<>(line.damaged());
            open.forEach((column, each) -> {
                if (each.first.cell(column).isEmpty()) {
                    return;
                }
                while (cells.size() <= column) {
                    cells.add("");
                }
                cells.set(column, each.first.cell(column));
                damaged.compute(column, (same, own) -> each.first.damaged().get(column));
            });
            return new Line(line.number(), cells, damaged);
        }
    }

    private void add(String reference) {
        CellRangeAddress range = CellRangeAddress.valueOf(reference);
        if (spans.size() == MOST) {
            throw new MalformedException(
                    "the worksheet has more than " + MOST + " merged cells. Split it into smaller files");
        }
        if (range.getLastRow() > range.getFirstRow() && range.getFirstColumn() < WIDEST) {
            spans.add(new Span(range.getFirstRow() + 1, range.getLastRow() + 1, range.getFirstColumn()));
        }
    }

    private static void scan(ZipFile zip, String namePattern, String element, Consumer<XMLStreamReader> reader)
            throws IOException, XMLStreamException {
        ZipEntry part = zip.stream()
                .filter(entry -> entry.getName().toLowerCase(Locale.ROOT).matches("(.*[/\\\\])?" + namePattern))
                .findFirst()
                .orElseThrow(() -> new IOException("a part of the workbook is missing"));
        try (InputStream in = zip.getInputStream(part)) {
            XMLStreamReader xml = Workbook.xmlParser().createXMLStreamReader(in);
            while (xml.hasNext()) {
                if (xml.next() == XMLStreamConstants.START_ELEMENT
                        && xml.getLocalName().equals(element)) {
                    reader.accept(xml);
                }
            }
        }
    }
}
