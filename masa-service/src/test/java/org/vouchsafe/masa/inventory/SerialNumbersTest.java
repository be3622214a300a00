package org.vouchsafe.masa.inventory;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisplayName("Two spellings of a serial number")
class SerialNumbersTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "sn-1|SN-1",
                "'SN-1  '|' SN-1'",
                "SN\u20131|SN-1",
                "SN\u22121|SN_1",
                "SN1|SN-0001",
                "00a1b2|A1B2",
                "123|000123",
                "\uff21\uff22-1|ab-1",
                "ZZ0001A1BC|PID:W-100 SN:ZZ0001A1BC",
                "ZZ1|SN:ZZ1 PID:W-100",
                "W-100/zz1|PID:W-100 SN:ZZ1",
                "ZZ0001A1BC|W100ZZ0001A1BC",
                "00AA11BB22|sn00AA11BB22",
                "42|RT-0042",
                "42|RT0042",
                "--|__"
            })
    @DisplayName("could be one, whatever their case, padding, dashes, leading zeros and prefix")
    void same(String one, String other) {
        assertThat(SerialNumbers.couldBeSame(one, other)).isTrue();
        assertFoundBothWays(one, other);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "SN-1|SN-11",
                "SN-1|SN-10",
                "SN-1|XSN-1",
                "A-100|B-100",
                "SN-1-11|SN-11-1",
                "00A1|0A01",
                "00A1|07A1",
                "234567|1234567",
                "000005|AB0005",
                "SN-1|SN-1A"
            })
    @DisplayName("are two where a digit or a letter differs")
    void different(String one, String other) {
        assertThat(SerialNumbers.couldBeSame(one, other)).isFalse();
    }

    @Test
    @DisplayName("that could be one always find each other in the index")
    void searchMissesNothing() {
        Random random = new Random(1);
        int matches = 0;
        for (int i = 0; i < 30_000; i++) {
            String one = noise(random, 1 + random.nextInt(10));
            String other = noise(random, random.nextInt(4))
                    + (random.nextBoolean() ? one.toLowerCase(Locale.ROOT) : one.replaceFirst("[0-]", ""));
            if (one.chars().anyMatch(Character::isLetterOrDigit)) {
                assertThat(SerialNumbers.couldBeSame(one, "W100-" + one.toLowerCase(Locale.ROOT) + " "))
                        .as(one)
                        .isTrue();
            }
            if (SerialNumbers.couldBeSame(one, other)) {
                matches++;
                assertFoundBothWays(one, other);
            }
        }
        assertThat(matches).isGreaterThan(5000);
    }

    @Test
    @DisplayName("have keys that stores rest on, and that fit their column")
    void keys() {
        assertThat(SerialNumbers.key("PID:W-100 SN:ab-0042")).isEqualTo("-42#BA");
        assertThat(SerialNumbers.key("00a1")).isEqualTo("=1#A");
        assertThat(SerialNumbers.key("\ufdfa".repeat(255)).length()).isLessThanOrEqualTo(255);
    }

    private static void assertFoundBothWays(String one, String other) {
        for (List<String> pair : List.of(List.of(one, other), List.of(other, one))) {
            SerialNumbers.Search search = SerialNumbers.search(pair.get(0));
            String key = SerialNumbers.key(pair.get(1));
            assertThat(search.keys().contains(key) || search.starts().stream().anyMatch(key::startsWith))
                    .as("%s", pair)
                    .isTrue();
        }
    }

    private static String noise(Random random, int length) {
        String letters = "0001279AFSZ-- \u00e9";
        return random.ints(length, 0, letters.length())
                .mapToObj(at -> letters.substring(at, at + 1))
                .collect(joining());
    }
}
