package org.vouchsafe.crypto.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BytesTest {
    @ParameterizedTest
    @ValueSource(strings = {"+/8=", "+/8", "-_8=", "-_8"})
    @DisplayName("RFC 4648 sections 4 and 5: either alphabet is read, padded or not")
    void alphabets(String text) {
        assertThat(Bytes.fromBase64(text).hex()).isEqualTo("fbff");
    }

    @ParameterizedTest
    @ValueSource(strings = {"+_8=", "A", "AA A", "AA==AA==", "AAü="})
    @DisplayName("RFC 4648 section 3.3: other characters, and a mixture of the alphabets, are refused")
    void notBase64(String text) {
        assertMalformed("not base64", () -> Bytes.fromBase64(text));
    }

    @Test
    @DisplayName("No array that a caller holds can change the value")
    void immutable() {
        byte[] source = {1};
        Bytes bytes = Bytes.of(source);
        source[0] = 2;
        bytes.toArray()[0] = 3;
        assertThat(bytes.hex()).isEqualTo("01");
    }
}
