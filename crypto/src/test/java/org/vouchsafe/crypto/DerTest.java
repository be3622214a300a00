package org.vouchsafe.crypto;

import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.nio.ByteBuffer;
import java.util.function.Function;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;

class DerTest {
    @ParameterizedTest
    @ValueSource(strings = {"3080", "3180", "a080", "2480", "2380"})
    @DisplayName("Deep nesting with indefinite lengths is refused before the stack runs out")
    void deepIndefinite(String head) {
        assertMalformed("ASN.1", () -> read(Bytes.fromHex(head.repeat(50_000) + "0000".repeat(50_000))));
    }

    @ParameterizedTest
    @ValueSource(ints = {0x30, 0x31, 0xa0, 0x24})
    @DisplayName("Deep nesting with definite lengths is refused before the stack runs out")
    void deepDefinite(int tag) {
        assertMalformed("ASN.1", () -> read(nested(tag)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"2.5.29.14", "2.5.29.15", "2.5.29.19", "2.5.29.37"})
    @DisplayName("Deep nesting inside a certificate's extension is refused")
    void deepExtension(String oid) {
        assertMalformed(
                "certificate extension",
                () -> Pki.issue(Pki.named("Deep").extension(oid, false, nested(0x30)), Pki.ROOT));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "04847fffffff00",
                "30847fffffff00",
                "0484ffffffff00",
                "04887fffffffffffffff00",
                "308004847ffffff000"
            })
    @DisplayName("A length beyond the input is refused without being allocated")
    void hugeLength(String hex) {
        assertMalformed("ASN.1", () -> read(Bytes.fromHex(hex)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "05000500", "050000"})
    @DisplayName("The input is exactly one value")
    void oneValue(String hex) {
        assertMalformed("ASN.1", () -> read(Bytes.fromHex(hex)));
    }

    private static void read(Bytes encoded) {
        Der.read(encoded, "a value", Function.identity());
    }

    private static Bytes nested(int tag) {
        int levels = 20_000;
        ByteBuffer out = ByteBuffer.allocate(6 * levels);
        for (int inner = levels - 1; inner >= 0; inner--) {
            out.put((byte) tag).put((byte) 0x84).putInt(6 * inner);
        }
        return Bytes.of(out.array());
    }
}
