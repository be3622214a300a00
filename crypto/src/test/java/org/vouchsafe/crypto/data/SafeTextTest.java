package org.vouchsafe.crypto.data;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SafeTextTest {
    @ParameterizedTest
    @ValueSource(ints = {0, '\n', '\r', 0x1b, 0x7f, 0x9b, 0x200b, 0x2028, 0x2029, 0x202e, 0xd800, 0xe0041})
    @DisplayName("Control characters and invisible ones become escapes")
    void escapes(int c) {
        assertThat(SafeText.of("a" + Character.toString(c))).isEqualTo("a\\u%04x", c);
    }

    @Test
    @DisplayName("Visible text of any script stays as it is")
    void visible() {
        assertThat(SafeText.quoted("Zürich 東京 🙂")).isEqualTo("\"Zürich 東京 🙂\"");
    }

    @Test
    @DisplayName("A long quotation is cut short")
    void cut() {
        assertThat(SafeText.quoted("a".repeat(121))).isEqualTo('"' + "a".repeat(120) + "...\"");
    }
}
