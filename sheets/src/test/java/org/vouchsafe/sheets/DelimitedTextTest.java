package org.vouchsafe.sheets;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DelimitedTextTest extends SheetFiles {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "serial-number,owner\n007a,acme\nB-2,\n",
                "Serial Number;Customer\r\n007a;acme\r\nB-2;\r\n",
                "S/N\tOwner\r007a\tacme\rB-2",
                "Owner | Serial No.\nacme | 007a\n | B-2\n",
                "```csv\nserial,owner\n007a,acme\nB-2\n```\n",
                "sep=;\nSN;Sold to\n007a;acme\nB-2\n",
                "Serial numbers\nShipped in week 4\n2026-01-23\n\nQty,SerialNumber,Owner\n\n1,007a,acme\n,,\n1,B-2,\n",
                "\"serial_number\",\"owner\",\"note\"\n\"007a\",\"acme\",\"a, b\nc\"\n\"B-2\",\"\",\"\"\n",
                "serial,owner\n=\"007a\",acme\nserial,owner\n# a comment\n\u00a0B-2 ,\n"
            })
    void anyUsualSeparatorHeaderTitleOrBlankRowGivesTheSameDevices(String text) throws IOException {
        assertThat(read(text))
                .extracting(Sheet.Entry::serial, Sheet.Entry::owner)
                .containsExactly(tuple("007a", Optional.of("acme")), tuple("B-2", Optional.empty()));
    }

    @Test
    void allFourColumnsAreReadWithTheirLine() throws IOException {
        assertThat(read("Product,IDevID Issuer,Owner,Serial\n\nrouters,AB:CD,acme,1\n"))
                .containsExactly(new Sheet.Entry(
                        3, "1", Optional.of("acme"), Optional.of("routers"), Optional.of("AB:CD"), Optional.empty()));
    }

    @Test
    void aPlainListStaysExactlyAsTyped() throws IOException {
        assertThat(read("000123\nab12\nAB12\n\n#7\n12E45\n123456789012345678901\n"))
                .extracting(Sheet.Entry::serial)
                .containsExactly("000123", "ab12", "AB12", "#7", "12E45", "123456789012345678901");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16LE,false", "UTF-16BE,true", "UTF-32LE,true"})
    void unicodeIsRecognized(String encoding, boolean marked) throws IOException {
        assertThat(read(((marked ? "\ufeff" : "") + "serial\nÄ1\n").getBytes(encoding)))
                .extracting(Sheet.Entry::serial)
                .containsExactly("Ä1");
    }

    @Test
    void aCodePageIsNamedAndNeverGuessed() throws IOException {
        byte[] text = "serial\nÄ1\n".getBytes(ISO_8859_1);
        refused(() -> read(text), "line 2", "specify its encoding");
        assertThat(Sheet.readAll(save(text), Optional.of(Sheet.encoding("windows-1252")), 1))
                .extracting(Sheet.Entry::serial)
                .containsExactly("Ä1");
    }

    @Test
    void everyBadRowIsNamed() {
        refused(
                () -> read("serial,owner\nA1,x\n1.23E+11,x\n,x\nA2,x,y\nTotal: 4\n\"1,23E+11\"\n1.23E11\n"),
                "6 rows are invalid",
                "line 3: a spreadsheet turned",
                "line 4: the serial number is missing",
                "line 5: the row has more cells",
                "line 6: \"Total: 4\" looks like a total",
                "line 7: a spreadsheet turned",
                "line 8: a spreadsheet turned");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "A1/A2/serial/A3|line 1: this row looks like a device",
                "serial/A1/serial,owner/A2,acme|line 2: this row looks like a device",
                "serial/A1/Serial Number/A2|line 3: this row is a second header",
                "serial,owner/A1,acme/owner,serial/acme,A2|line 3: this row is a second header",
                "Shipment/A1/A2|could be either a title",
                "A1,acme/A2,acme|none has the heading serial-number",
                "serial,SN/A1,A2|have the same meaning",
                "serial/A1/\"A2/A3|never closed",
                "serial/|lists no device",
                "/|lists no device",
                "%PDF-1.7|Save it as CSV"
            })
    void whatIsAmbiguousIsRefused(String lines, String reason) {
        refused(() -> read(lines.replace('/', '\n')), reason);
    }

    @Test
    void rowsAndFilesHaveLimits() throws IOException {
        refused(() -> read("serial\n" + "9".repeat(2 << 20)), "the row is too long");
        refused(() -> read("A1\n".repeat(1001)), "more than 1000 rows");
        Path huge = save(new byte[0]);
        try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength(Sheet.MAX_BYTES + 1);
        }
        refused(() -> Sheet.readAll(huge, Optional.empty(), 1), "larger than 256 MiB");
    }

    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1", "-1", "@SUM(A1)", "'=1", "=\"1\"", "=cmd|' /C calc'!A0"})
    void anExportedFormulaIsTextAndReadsBackUnchanged(String serial) throws IOException {
        String row = Csv.row(List.of(serial));
        assertThat(row).matches("(?s)\"?'.*");
        assertThat(read("serial\n" + row)).extracting(Sheet.Entry::serial).containsExactly(serial);
    }

    @Test
    void anExportedValueStartsNoNewCellOrRow() {
        assertThat(Csv.row(List.of("a;=1", "b,=1", "c\n=1", "\t=1")))
                .doesNotContain("\t")
                .hasLineCount(1)
                .startsWith("\"a;=1\",\"b,=1\",");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Serial,Model,Customer~FX-11,\",acme~FX-12,\",globex",
                "Serial,Model,Customer~FX-11,\"19 rack,acme~FX-12,plain,acme~FX-13,rack 19\",globex~",
                "Model;Serial;Customer~\";FX-11;acme~\";FX-12;globex",
                "Serial\tCustomer\tNote\r~FX-11\tacme\t\"\r~FX-12\tglobex\t\"\r~"
            })
    void strayQuotationMarksSwallowNoRow(String lines) {
        refused(() -> understand(lines, Choices.NONE), "line 2", "a quotation mark joins");
    }

    @Test
    void anAddressMayHaveSeveralLines() throws IOException {
        assertThat(
                        read(
                                "Serial,Address,Customer\nFX-11,\"Main St 1, Suite 2\n10115 Berlin, DE\",acme\nFX-12,\"Dock 4\n10115\",acme"))
                .extracting(Sheet.Entry::serial)
                .containsExactly("FX-11", "FX-12");
    }

    @Test
    void aRowHasAtMostAsManyColumnsAsExcel() throws IOException {
        assertThat(read("serial" + ",".repeat(16_383) + "note\nA1")).hasSize(1);
        refused(() -> read("serial" + ",".repeat(16_384) + "note\nA1"), "line 1 has more than 16384 columns");
    }
}
