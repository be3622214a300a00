package org.vouchsafe.crypto.data;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileNameTest {
    @ParameterizedTest
    @CsvSource({"NUL, %4EUL", "com1, %63om1", "CON.7, %43ON.7", "CON-7, CON-7", "COM10, COM10", "%4EUL, %254EUL"})
    void aSerialNumberNeverNamesAWindowsDevice(String serial, String name) {
        assertThat(SafeText.fileName(serial)).isEqualTo(name);
    }
}
