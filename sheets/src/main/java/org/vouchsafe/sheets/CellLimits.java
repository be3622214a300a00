package org.vouchsafe.sheets;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * Checks a workbook's cells before fastexcel reads them. It allocates as many columns or shared strings as a cell
 * refers to, so a few bytes could fill the heap. Any part may be named as a worksheet, so all are checked.
 */
final class CellLimits {
    /** The last column is XFD. */
    private static final int MAX_COLUMN_LETTERS = 3;

    /** Enough for any double with all its digits. The time to parse a number grows with the square of its length. */
    private static final int MAX_NUMBER_CHARS = 1100;

    /** Excel allows 32,767, and the cell's formula counts too. */
    private static final int MAX_CELL_CHARS = 1 << 20;

    /** The sum of the rows' widths, empty cells included: a million rows of 256 columns. */
    private static final long MAX_CELLS = 1L << 28;

    private long cellsSpanned;
    private long sharedStrings;
    private long highestReference = -1;

    private CellLimits() {}

    static void check(Path file) throws IOException {
        CellLimits limits = new CellLimits();
        XMLInputFactory factory = Workbook.xmlParser();
        try (ZipFile zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                try (InputStream in = zip.getInputStream(entry)) {
                    limits.part(factory.createXMLStreamReader(in));
                } catch (MalformedException e) {
                    throw e;
                } catch (XMLStreamException | RuntimeException notXml) {
                    // Such as a picture. If it is a worksheet, fastexcel gets no further in it than this check did.
                }
            }
        }
        if (limits.highestReference >= limits.sharedStrings) {
            throw damaged("refers to a shared string that the workbook does not have");
        }
    }

    private void part(XMLStreamReader xml) throws XMLStreamException {
        while (xml.hasNext()) {
            xml.next();
            if (starts(xml, "si")) {
                sharedStrings++;
            } else if (starts(xml, "row")) {
                row(xml);
            }
        }
    }

    private void row(XMLStreamReader xml) throws XMLStreamException {
        int cells = 0;
        int width = 0;
        while (nextWithin(xml, "row")) {
            if (starts(xml, "c")) {
                String address = requireNonNullElse(xml.getAttributeValue(null, "r"), "");
                if (++cells > Line.MAX_COLUMNS
                        || address.chars().filter(Character::isLetter).count() > MAX_COLUMN_LETTERS) {
                    throw damaged("is beyond the last column");
                }
                width = Math.max(width + 1, columnOf(address));
                cell(xml);
            }
        }
        cellsSpanned += width;
        if (cellsSpanned > MAX_CELLS) {
            throw new MalformedException(
                    "the workbook has too many cells, counting the empty ones. Delete its unused columns, or save it as CSV");
        }
    }

    /** The column's number, from 1 for A. */
    private static int columnOf(String address) {
        return address.chars()
                .filter(Character::isLetter)
                .reduce(0, (number, letter) -> number * 26 + Character.digit(letter, 36) - 9);
    }

    private void cell(XMLStreamReader xml) throws XMLStreamException {
        String type = requireNonNullElse(xml.getAttributeValue(null, "t"), "n");
        int length = 0;
        while (nextWithin(xml, "c")) {
            if (starts(xml, "v") && (type.equals("n") || type.equals("s"))) {
                String number = number(xml);
                if (type.equals("s") && !number.isEmpty()) {
                    highestReference = Math.max(
                            highestReference, number.matches("\\d{1,9}") ? Long.parseLong(number) : Long.MAX_VALUE);
                }
            } else if (xml.hasText()) {
                length += xml.getTextLength();
                if (length > MAX_CELL_CHARS) {
                    throw damaged("has more text than a cell can hold");
                }
            }
        }
    }

    private static String number(XMLStreamReader xml) throws XMLStreamException {
        StringBuilder number = new StringBuilder();
        while (nextWithin(xml, "v")) {
            if (!xml.hasText() || number.append(xml.getText()).length() > MAX_NUMBER_CHARS) {
                throw damaged("has a value that is not a number of a usual length");
            }
        }
        return number.toString();
    }

    /** Moves on, and says whether the element is still open. Nesting is refused, since fastexcel may read it otherwise. */
    private static boolean nextWithin(XMLStreamReader xml, String element) throws XMLStreamException {
        xml.next();
        if (starts(xml, "row") || starts(xml, element)) {
            throw damaged("is not where it belongs");
        }
        return !(xml.isEndElement() && xml.getLocalName().equals(element));
    }

    private static boolean starts(XMLStreamReader xml, String element) {
        return xml.isStartElement() && xml.getLocalName().equals(element);
    }

    private static MalformedException damaged(String fault) {
        return new MalformedException("the workbook is damaged: a cell " + fault + ". Save it again, as xlsx or CSV");
    }
}
