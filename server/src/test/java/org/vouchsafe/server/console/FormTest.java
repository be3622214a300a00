package org.vouchsafe.server.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;

class FormTest {
    @ParameterizedTest
    @ValueSource(strings = {"binary", "8BIT", "7bit"})
    void aFieldThatIsSentAsItIsIsRead(String encoding) {
        assertThat(withTransferEncoding(encoding).texts()).containsEntry("a", "YQ==");
    }

    @ParameterizedTest
    @ValueSource(strings = {"base64", "uuencode", "unknown"})
    void anEncodedFieldIsRefused(String encoding) {
        assertThatThrownBy(() -> withTransferEncoding(encoding))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining("Content-Transfer-Encoding");
    }

    private static Form withTransferEncoding(String encoding) {
        return Form.read(
                "multipart/form-data; boundary=b",
                Bytes.utf8("--b\r\nContent-Disposition: form-data; name=\"a\"\r\nContent-Transfer-Encoding: " + encoding
                        + "\r\n\r\nYQ==\r\n--b--\r\n"));
    }
}
