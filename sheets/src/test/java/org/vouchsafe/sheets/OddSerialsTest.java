package org.vouchsafe.sheets;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** In these sheets a tilde ends a line. */
class OddSerialsTest extends SheetFiles {
    private static final Choices ALLOWING = new Choices(Optional.empty(), Map.of(), List.of(), true);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "N/A",
                "tbd",
                "-",
                "not assigned",
                "NULL",
                "Grand Total",
                "Summe",
                "12 units",
                "#REF!",
                "100417.0",
                "1,004,170",
                "1.23E+11",
                "FX-1001 - FX-1050",
                "FX-1001-FX-1050",
                "1001 to 1050",
                "FX1..FX9",
                "FX-1, FX-2",
                "FX-1 FX-2",
                "FX-1/FX-2",
                "FX-1 and FX-2",
                "- FX-1",
                "1. FX-1",
                "•FX-1",
                "S/N: FX-1",
                "Rack 4:",
                "# 5",
                "acme",
                "MIIBszCCAVmgAwIBAgIUQk5vY2VydGlmaWNhdGVhdGFsbDAKBggqhkjOPQQDAjAx"
            })
    void whatIsPlainlyNoSerialNumberIsTakenOnlyOnRequest(String value) throws IOException {
        String sheet = "serial~\"" + value + "\"";
        refused(() -> understand(sheet, Choices.NONE), "line 2", "--allow-odd-serials");
        Sheet.Whole allowed = understand(sheet, ALLOWING);
        assertThat(allowed.entries()).extracting(Sheet.Entry::serial).containsExactly(value);
        assertThat(allowed.report().warnings()).isEmpty();
        listed.add(value);
        assertThat(understand(sheet, Choices.NONE)).isEqualTo(allowed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-01-05", "5-Jan", "1.004.170", "SN:FX-4", "FX-4 (spare)", "'FX-4", "<b>FX-4</b>", "FX-1004 - 1050",
                "FX-1004-1050", "100417-100450", "FX-1004, AB77", "Routers", "FX 1004", "FX–1004", "fx-1004", "FX-1O04",
                "FX1004", "FOC2412X0AB FOC2413Y1CD", "FOC2412X0AB - FOC2412X0AZ", "-FX-1004", "3",
                        "c2VyaWFsIG51bWJlcnMgaGVyZQ=="
            })
    void whatIsDoubtfulOrUnlikeItsColumnIsWarnedOf(String value) throws IOException {
        String sheet = "serial~FX-1001~FX-1002~FX-1003~\"" + value + "\"";
        assertThat(understand(sheet, Choices.NONE).report().warnings())
                .isNotEmpty()
                .allMatch(each -> each.contains("line 5"));
        listed.add(value);
        assertThat(understand(sheet, Choices.NONE).report().warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"1~2~3", "000417~000418~419", "1234567890123450~1234567890123460", "Router~Switch"})
    void aWholeColumnCanBeDoubtful(String rows) throws IOException {
        assertThat(understand("serial~" + rows, Choices.NONE).report().warnings())
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "FX-8~FX-9~FX-10~SW20260001",
                "FX-1~FX-2~FX-3~FXO-1",
                "FX-A~FX-B",
                "FOC2412X0AB~FOC2412X0AC~JAE24120ABC~FOCXYZABCDE",
                "PID:C9300-24T SN:FOC2412X0AB~PID:C9300-24T SN:FOC2412X0AC",
                "00:1A:2B:3C:4D:5E~AA:BB:CC:DD:EE:FF~00-D0-E5-F2-00-02",
                "100417~100418~99999",
                "998~999~1000~1001~1002~1003~1004",
                "0998~0999~1000",
                "2026-0001~2026-0002",
                "AB12 CD34 EF56~AB12 CD34 EF57",
                "2412/00417~2412/00418",
                "1234567890123450~1234567890123451",
                "550e8400-e29b-41d4-a716-446655440000",
                "SN-001~SN-002~NA-1~MAR-01~TOTAL1~12E45"
            })
    void realSerialNumbersPassWithoutAWord(String rows) throws IOException {
        assertThat(understand("serial~" + rows, Choices.NONE).report().warnings())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"0123456789", "0123456789abcdef", "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"})
    void soDoRandomOnes(String alphabet) throws IOException {
        Random random = new Random(8995);
        for (int sheet = 0; sheet < 60; sheet++) {
            int length = 7 + random.nextInt(9);
            String rows = Stream.generate(() -> IntStream.range(0, length)
                            .mapToObj(at -> String.valueOf(alphabet.charAt(random.nextInt(alphabet.length()))))
                            .collect(joining()))
                    .limit(1 + random.nextInt(sheet % 2 == 0 ? 6 : 200))
                    .collect(joining("~"));
            assertThat(understand("serial~" + rows, Choices.NONE).report().warnings())
                    .isEmpty();
        }
    }

    @Test
    void otherFormatsAreNamed() {
        refused(() -> read("<html><body><table>\n<tr><td>FX-1</td></tr>"), "HTML");
        refused(() -> read("[\n  \"FX-1\"\n]"), "JSON");
        refused(() -> read("{\"serial\": \"FX-1\"}"), "JSON");
        byte[] noise = new byte[500];
        new Random(8995).nextBytes(noise);
        refused(() -> read(noise), "binary");
    }

    @Test
    void aPastedLineThatMayBeADeviceIsNoComment() throws IOException {
        refused(() -> understand("# the first lot~A1~# 5", Choices.NONE), "1 row is invalid", "line 3");
        listed.add("# 5");
        assertThat(understand("# 5~A1", Choices.NONE).entries()).hasSize(2);
    }
}
