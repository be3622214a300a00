package org.vouchsafe.e2e.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.util.stream.Collectors.joining;
import static org.vouchsafe.e2e.fuzz.Fixtures.saved;
import static org.vouchsafe.e2e.fuzz.Reader.readsBack;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Column;
import org.vouchsafe.sheets.Csv;
import org.vouchsafe.sheets.Purpose;
import org.vouchsafe.sheets.Sheet;

/** CSV and Excel files. */
final class SheetReaders {
    private static final String RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static final String TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
    private static final Map<String, String> WORKBOOK = Map.of(
            "[Content_Types].xml",
            """
            <Types><Override PartName="/xl/workbook.xml" ContentType="%1$ssheet.main+xml"/>
            <Override PartName="/xl/sharedStrings.xml" ContentType="%1$ssharedStrings+xml"/>
            <Override PartName="/xl/styles.xml" ContentType="%1$sstyles+xml"/></Types>""".formatted(TYPES),
            "xl/workbook.xml",
            """
            <workbook xmlns:r="%s"><sheets><sheet name="Sales" sheetId="1" r:id="a"/>
            <sheet name="Old" sheetId="2" state="hidden" r:id="b"/></sheets></workbook>""".formatted(RELATIONS),
            "xl/_rels/workbook.xml.rels",
            """
            <Relationships><Relationship Id="a" Type="%1$s/worksheet" Target="worksheets/a.xml"/>
            <Relationship Id="b" Type="%1$s/worksheet" Target="worksheets/b.xml"/></Relationships>""".formatted(RELATIONS),
            "xl/sharedStrings.xml",
            "<sst><si><t>Serial</t></si><si><t>Owner</t></si><si><r><t>ac</t></r><r><t>me</t></r></si></sst>",
            "xl/styles.xml",
            """
            <styleSheet><numFmts><numFmt numFmtId="164" formatCode="000000"/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>""",
            "xl/worksheets/a.xml",
            """
            <worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="s"><v>1</v></c></row>
            <row r="2"><c r="A2" s="1"><v>1234</v></c><c r="B2" t="s"><v>2</v></c><c r="C2" s="2"><v>4.5E4</v></c></row>
            <row r="3" hidden="1"><c r="A3" t="inlineStr"><is><t>001235</t></is></c><c r="C3"><f>1+1</f><v>2</v></c></row>
            </sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells></worksheet>""",
            "xl/worksheets/b.xml",
            "<worksheet><sheetData><row r=\"1\"><c r=\"A1\"><v>7</v></c></row></sheetData></worksheet>");
    private static final Purpose PURPOSE = new Purpose(
            Set.of(Column.values()),
            name -> Optional.of("acme").filter(name::equalsIgnoreCase),
            Optional.empty(),
            serial -> false);

    private SheetReaders() {}

    static List<Reader> all() {
        String many = IntStream.range(10, 50)
                .mapToObj(i -> "AB00" + i + "\tacme\tx\n")
                .collect(joining());
        return List.of(
                Reader.of(
                        "file",
                        SheetReaders::read,
                        Bytes.utf8(
                                "Sales\n\nSerial No.,Customer,Product,Blocked,Note\n\"A1\",acme,r,yes,\"a,\"\"b\"\nA2,,r,no,\n"),
                        Bytes.utf8(
                                "\ufeffsep=;\r\nSeriennummer;Kunde;mac-address\r\n=\"007\";acme;00:00:5e:00:53:01\r\n"),
                        Bytes.utf8("# devices\nA1\nA2\n"),
                        Bytes.of(("serial\towner\tnote\n" + many).getBytes(UTF_16)),
                        Bytes.utf8("serial\towner\tnote\n" + many + "1.2E+11\tacme\t\nTotal\t40\t\n"),
                        workbook(Map.of())),
                part("xl/worksheets/a.xml"),
                part("xl/workbook.xml"),
                part("xl/_rels/workbook.xml.rels"),
                part("xl/sharedStrings.xml"),
                part("xl/styles.xml"));
    }

    /** A sound workbook, but for this part. */
    private static Reader part(String name) {
        return Reader.of(name, input -> read(workbook(Map.of(name, input))), Bytes.utf8(WORKBOOK.get(name)));
    }

    private static Bytes workbook(Map<String, Bytes> replaced) {
        Map<String, Bytes> parts = new HashMap<>(replaced);
        WORKBOOK.forEach((name, content) -> parts.putIfAbsent(name, Bytes.utf8(content)));
        return Zips.of(parts, "");
    }

    private static void read(Bytes input) {
        List<String> serials = new ArrayList<>();
        Sheet.read(saved("sheet", input), Choices.NONE, PURPOSE, entry -> serials.add(entry.serial()), fault -> {});
        // An export escapes invisible characters, and the inventory takes no serial number that has one.
        serials.stream()
                .filter(serial -> SafeText.of(serial).equals(serial))
                .findFirst()
                .ifPresent(first -> readsBack(first, SheetReaders::exported, SheetReaders::firstIn));
    }

    private static Bytes exported(String serial) {
        return Bytes.utf8(Csv.row(List.of("serial-number", "owner")) + Csv.row(List.of(serial, "acme")));
    }

    private static String firstIn(Bytes export) {
        Purpose knowing = Purpose.of(serial -> true, Column.values());
        return Sheet.readAll(saved("export", export), "the export", Choices.NONE, knowing, 1)
                .entries()
                .get(0)
                .serial();
    }
}
