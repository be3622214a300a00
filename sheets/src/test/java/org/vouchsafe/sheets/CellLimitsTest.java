package org.vouchsafe.sheets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Collections;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Cells that would make the workbook's reader fill the heap, or work for minutes. */
class CellLimitsTest extends SheetFiles {
    static Stream<Arguments> damagedCells() {
        return Stream.of(
                Arguments.of("<c t='s'><v>99999999</v></c>", "shared string"),
                Arguments.of("<c t='s'><v>2</v></c>", "shared string"),
                Arguments.of("<c t='s'><v>+9<!---->9</v></c>", "shared string"),
                Arguments.of("<c t='s'><c t='b'><v>99</v></c></c>", "not where it belongs"),
                Arguments.of("<c r='AAAA3'><v>1</v></c>", "beyond the last column"),
                Arguments.of("<c/>".repeat(16_385), "beyond the last column"),
                Arguments.of("<c><v>1." + "0".repeat(2000) + "</v></c>", "not a number of a usual length"),
                Arguments.of(
                        "<c t='str'><v>" + "x".repeat((1 << 20) + 1) + "</v></c>", "more text than a cell can hold"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("damagedCells")
    void aDamagedCellIsRefusedWithItsFault(String cells, String fault) {
        refused(() -> read(withRow(cells)), "the workbook is damaged", fault);
    }

    @Test
    void aNumberWithTheLargestExponentIsAFaultOfItsRow() {
        refused(() -> read(withRow("<c r='A3'><v>1E2147483647</v></c>")), "line 3");
    }

    @Test
    void manyRowsThatReachTheLastColumnAreRefused() {
        refused(() -> read(withRow("<c r='XFD3'/></row><row r='3'>".repeat(16_385))), "too many cells");
    }

    @Test
    void theLastColumnAndAPartThatIsNotXmlAreAccepted() throws IOException {
        assertThat(read(withRow("<c r='A3'><v>77</v></c><c r='XFD3'/>")))
                .extracting(Sheet.Entry::serial)
                .containsExactly("A1", "77");
    }

    /** A workbook with a picture, two shared strings, and these cells in its third row. */
    private byte[] withRow(String cells) throws IOException {
        byte[] sound = WorkbookTest.workbook(WorkbookTest.column("serial", "A1"));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (ZipFile in = new ZipFile(save(sound).toFile());
                ZipOutputStream zip = new ZipOutputStream(out)) {
            zip.putNextEntry(new ZipEntry("xl/media/logo.png"));
            zip.write(new byte[] {(byte) 0x89, 'P', 'N', 'G', 0, 0});
            for (ZipEntry entry : Collections.list(in.entries())) {
                zip.putNextEntry(new ZipEntry(entry.getName()));
                zip.write(new String(in.getInputStream(entry).readAllBytes(), UTF_8)
                        .replace("</sheetData>", "<row r='3'>" + cells + "</row></sheetData>")
                        .getBytes(UTF_8));
            }
        }
        return out.toByteArray();
    }
}
