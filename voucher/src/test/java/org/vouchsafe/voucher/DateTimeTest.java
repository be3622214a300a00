package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DateTimeTest {
    @ParameterizedTest
    @CsvSource({
        "2030-01-01T01:02:03.456-04:00, 2030-01-01T05:02:03.456Z, 2030-01-01T01:02:03.456-04:00",
        "2030-01-01T00:00:00.1234567891Z, 2030-01-01T00:00:00.123456789Z, 2030-01-01T00:00:00.1234567891Z",
        "2016-12-31T23:59:60Z, 2016-12-31T23:59:59Z, 2016-12-31T23:59:60Z",
        "2030-01-01t00:00:00z, 2030-01-01T00:00:00Z, 2030-01-01T00:00:00Z",
        "2030-01-01, 2030-01-01T00:00:00Z, 2030-01-01T00:00:00Z"
    })
    @DisplayName(
            "RFC 3339 section 5.6: fractions, offsets, leap seconds and bare dates are read, and written as YANG allows")
    void read(String text, Instant instant, String written) {
        DateTime time = DateTime.parse(text);
        assertThat(time.instant()).isEqualTo(instant);
        assertThat(time).hasToString(text);
        assertThat(time.conforming()).isEqualTo(written);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "2030-02-30T00:00:00Z",
                "2030-01-01T24:00:00Z",
                "2030-01-01T00:00:00",
                "2030-01-01T00:00Z",
                "2030-01-01T00:00:00+25:00",
                "+12030-01-01"
            })
    @DisplayName("RFC 3339 section 5.7: an impossible time, or one without its offset, is refused")
    void refused(String text) {
        Samples.assertMalformed("not an RFC 3339", () -> DateTime.parse(text));
    }

    @Test
    @DisplayName("Our own times are in whole seconds of UTC")
    void own() {
        assertThat(DateTime.of(Samples.NOW.plusMillis(999))).hasToString("2030-01-01T00:00:00Z");
    }
}
