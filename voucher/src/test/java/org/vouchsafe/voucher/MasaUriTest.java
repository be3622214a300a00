package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MasaUriTest {
    @ParameterizedTest
    @CsvSource({
        "masa.example, https://masa.example/.well-known/brski",
        "masa.example:9443, https://masa.example:9443/.well-known/brski",
        "[2001:db8::1]:443, https://[2001:db8::1]:443/.well-known/brski",
        "HTTPS://masa.example/, https://masa.example/.well-known/brski",
        "https://masa.example/a%20b/, https://masa.example/a%20b"
    })
    @DisplayName("RFC 8995 section 2.3.2: an authority gets https and the well-known path; a whole URI keeps its own")
    void read(String text, String base) {
        assertThat(MasaUri.parse(text).endpoint("requestvoucher")).hasToString(base + "/requestvoucher");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "http://masa.example",
                "file:///a",
                "user@masa.example",
                "masa.example/?a",
                "masa.example#a",
                "masa.example\r\nA: b",
                "masa.example:x",
                "masa.example:0",
                "masa.example:65536"
            })
    @DisplayName("RFC 8995 section 2.3.2: anything but a plain https location is refused")
    void refused(String text) {
        Samples.assertMalformed("MASA URI", () -> MasaUri.parse(text));
    }
}
