package org.vouchsafe.crypto.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
    @ParameterizedTest
    @CsvSource({"6m,PT6M", "6 MIN,PT6M", "6mo,P182D", "6 Months,P182D", "1 month,P30D", "12MO,P365D", "1Y,P365D"})
    void aSpanHasMinutesAndMonths(String text, Duration span) {
        assertThat(Values.span(text)).isEqualTo(span);
    }

    @ParameterizedTest
    @ValueSource(strings = {"6M", "6 M"})
    void aCapitalMCouldBeEither(String text) {
        assertMalformed("ambiguous. Write 6mo for months, or 6m for minutes", () -> Values.span(text));
    }
}
