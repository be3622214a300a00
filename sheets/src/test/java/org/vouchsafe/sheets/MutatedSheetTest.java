package org.vouchsafe.sheets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.vouchsafe.crypto.data.MalformedException;

class MutatedSheetTest {
    @Property(tries = 300, seed = "8995")
    void aDamagedFileIsReadOrRefusedWithAReason(
            @ForAll boolean xlsx, @ForAll @Size(min = 1, max = 4) Map<@IntRange(max = 9999) Integer, Byte> damage)
            throws IOException {
        byte[] content = xlsx
                ? WorkbookTest.workbook(WorkbookTest.column("serial", "A1", "A2"))
                : "Title\nserial,owner\n\"A1\",acme\nA2,\n".getBytes(UTF_8);
        damage.forEach((at, octet) -> content[at % content.length] = octet);
        try {
            assertThat(read(content, serial -> false))
                    .isNotEmpty()
                    .noneMatch(entry -> entry.serial().isEmpty());
        } catch (MalformedException refusal) {
            assertThat(refusal.getMessage()).doesNotContain("Exception");
        }
    }

    @Property(tries = 200, seed = "8366")
    void whatIsExportedIsReadBack(@ForAll("serials") String serial) throws IOException {
        String text = Csv.row(List.of("serial-number", "owner")) + Csv.row(List.of(serial, "acme"));
        assertThat(read(text.getBytes(UTF_8), serial::equals))
                .extracting(Sheet.Entry::serial)
                .containsExactly(serial);
    }

    @Provide
    Arbitrary<String> serials() {
        return Arbitraries.strings()
                .withChars("0aÄ=+-@'\",;|#\\<{[")
                .ofMaxLength(8)
                .map(start -> start + "1");
    }

    private static List<Sheet.Entry> read(byte[] content, Predicate<String> listed) throws IOException {
        Path file = Files.createTempFile("sheet", null);
        try {
            return Sheet.readAll(
                            Files.write(file, content),
                            "the sheet",
                            Choices.NONE,
                            Purpose.of(listed, Column.values()),
                            100)
                    .entries();
        } finally {
            Files.delete(file);
        }
    }
}
