package org.vouchsafe.sheets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.VisibilityState;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;

class WorkbookTest extends SheetFiles {
    /** A worksheet for each filler. */
    @SafeVarargs
    static byte[] workbook(Consumer<Worksheet>... fillers) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (var book = new org.dhatim.fastexcel.Workbook(out, "test", "1.0")) {
            for (int i = 0; i < fillers.length; i++) {
                fillers[i].accept(book.newWorksheet("Sheet" + i));
            }
        }
        return out.toByteArray();
    }

    static Consumer<Worksheet> column(String... cells) {
        return sheet -> IntStream.range(0, cells.length).forEach(row -> sheet.value(row, 0, cells[row]));
    }

    @Test
    void serialNumbersAreReadAsTheSpreadsheetShowsThem() throws IOException {
        byte[] book = workbook(
                column("Read me"), column("Shipment 4", "", "S/N", "007a").andThen(sheet -> {
                    sheet.value(4, 0, 12345);
                    sheet.value(5, 0, 42);
                    sheet.style(5, 0).format("000000").set();
                }));
        assertThat(read(book))
                .extracting(Sheet.Entry::line, Sheet.Entry::serial)
                .containsExactly(tuple(4, "007a"), tuple(5, "12345"), tuple(6, "000042"));
    }

    @Test
    void aValueThatTheSpreadsheetChangedIsAFault() {
        refused(
                () -> read(workbook(column("serial").andThen(sheet -> {
                    sheet.value(1, 0, 123456789012L);
                    sheet.value(2, 0, 1.5);
                    sheet.value(3, 0, LocalDate.of(2026, 3, 1));
                    sheet.style(3, 0).format("yyyy-mm-dd").set();
                    sheet.formula(4, 0, "A2+1");
                }))),
                "line 2: a spreadsheet turned the serial number into 1.23E+11",
                "line 3: a spreadsheet stored",
                "line 4: a spreadsheet stored",
                "line 5: a cell contains an error");
    }

    @Test
    void aMergedCellCountsForEachOfItsRowsAndNoFurther() throws IOException {
        byte[] book = workbook(
                column("Read me"),
                column("Sales", "serial", "A1", "A2", "A3", "A4").andThen(sheet -> {
                    sheet.range(0, 0, 0, 1).merge();
                    sheet.value(1, 1, "Customer");
                    sheet.value(2, 1, "acme");
                    sheet.range(2, 1, 4, 1).merge();
                }));
        Sheet.Whole sheet = understand(book, Choices.NONE);
        assertThat(sheet.entries())
                .extracting(entry -> entry.owner().orElse(""))
                .containsExactly("acme", "acme", "acme", "");
        assertThat(sheet.report().warnings()).isEmpty();
    }

    @Test
    void skippedWorksheetsAndHiddenRowsAreWarnedOf() throws IOException {
        byte[] book = workbook(
                column("serial", "A1", "A2").andThen(sheet -> sheet.hideRow(2)),
                column("A3"),
                column("serial", "A4").andThen(sheet -> sheet.setVisibilityState(VisibilityState.HIDDEN)),
                column("Exported on 2026-01-05"));
        assertThat(understand(book, Choices.NONE).report().warnings())
                .satisfiesExactly(
                        skipped -> assertThat(skipped).contains("not \"Sheet1\", \"Sheet2\" (hidden)."),
                        hidden -> assertThat(hidden).contains("hidden", "line 3 (\"A2\")"));
    }

    @Test
    void ofTwoListsNeitherIsChosen() {
        refused(() -> read(workbook(column("serial", "A1"), column("serial", "A2"))), "may each list devices");
    }

    @Test
    void aZipFileIsBoundedAndHasToBeAWorkbook() {
        refused(() -> read(zip(65)), "too large when uncompressed");
        refused(() -> read(zip(1)), "not a readable xlsx");
    }

    private static byte[] zip(int mebibytes) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
            for (int i = 0; i < mebibytes; i++) {
                zip.write(new byte[1 << 20]);
            }
        }
        return out.toByteArray();
    }
}
