package org.vouchsafe.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.util.List;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

@DisplayName("X.690 section 8.1: tags, lengths and values")
class TlvTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 125, 126, 252, 253, 65_531, 65_532})
    @DisplayName("joining gives DER at each border between forms of length, and splitting gives the parts back")
    void roundTrip(int size) {
        DEROctetString content = new DEROctetString(new byte[size]);
        Bytes joined = Tlv.join(Tlv.SEQUENCE, List.of(Der.write(content)));
        assertThat(joined).isEqualTo(Der.write(new DERSequence(content)));
        assertThat(Tlv.of(joined).children(Tlv.SEQUENCE, 1, 1).get(0).encoded()).isEqualTo(Der.write(content));
    }

    @Test
    @DisplayName("section 8.1.3.6: an indefinite length ends at its own end-of-contents, within a bounded depth")
    void indefinite() {
        assertThat(Tlv.of(Bytes.fromHex("3080308004020000000005000000")).children(Tlv.SEQUENCE, 2, 2))
                .extracting(each -> each.encoded().hex())
                .containsExactly("3080040200000000", "0500");
        assertMalformed("malformed", () -> Tlv.of(Bytes.fromHex("3080".repeat(20_000) + "0000".repeat(20_000))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "30",
                "3001",
                "300000",
                "3080",
                "308000",
                "3084ffffffff",
                "30850000000000",
                "300404800000",
                "30021f00",
                "3003040200",
                "3100",
                "3006050005000500"
            })
    @DisplayName("what is cut short, too long, of another tag or has too many parts is refused")
    void broken(String hex) {
        assertMalformed("malformed", () -> Tlv.of(Bytes.fromHex(hex)).children(Tlv.SEQUENCE, 0, 2));
    }
}
