package org.vouchsafe.crypto.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CborTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        00 | 0
        1818 | 24
        1affffffff | 4294967295
        1b0000000100000000 | 4294967296
        1bffffffffffffffff | 18446744073709551615
        20 | -1
        3affffffff | -4294967296
        3b7fffffffffffffff | -9223372036854775808
        fb3ff199999999999a | 1.1
        83f4f5f6 | [false, true, null]
        4401020304 | h'01020304'
        62c3bc | "ü"
        64f0908591 | "𐅑"
        c11a514b67b0 | 1(1363896240)
        82c101d82cc16161 | [1(1), 44(1("a"))]
        a20102613103 | {1: 2, "1": 3}
        a2200160a0 | {-1: 1, "": {}}
        a21affffffff013affffffff02 | {4294967295: 1, -4294967296: 2}
        a2d82f01c10201c180 | {47(1): 1(2), 1: 1([])}
        """)
    @DisplayName("RFC 8949 section 3: an item is read with its types and tags, and written back in the shortest form")
    void roundTrip(String hex, String diagnostic) {
        assertThat(Cbor.diagnostic(read(hex))).isEqualTo(diagnostic);
        assertThat(Cbor.write(read(hex)).hex()).isEqualTo(hex);
    }

    @ParameterizedTest
    @CsvSource({
        "9f0102ff,820102",
        "bf0102ff,a10102",
        "5f41014102ff,420102",
        "7f616162c3bcff,6361c3bc",
        "7fff,60",
        "190001,01",
        "a17f6161ff01,a1616101"
    })
    @DisplayName("RFC 8949 section 3.2: indefinite lengths and long heads are read, but not written")
    void otherSpellings(String hex, String preferred) {
        assertThat(Cbor.write(read(hex)).hex()).isEqualTo(preferred);
    }

    @Test
    @DisplayName("RFC 8949 section 4.2.1: a long text is written in one piece")
    void longText() {
        Item text = Item.of("a".repeat(20_000));
        assertThat(Cbor.write(text).hex()).startsWith("794e20");
        assertThat(Cbor.read(Cbor.write(text))).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a201010102", "a20101180102", "a2616101616102", "a26161017f6161ff02"})
    @DisplayName("RFC 8949 section 5.6: a key occurs once, however it is spelled")
    void duplicates(String hex) {
        assertMalformed("twice", () -> read(hex));
    }

    @ParameterizedTest
    @ValueSource(strings = {"62c1a1", "63eda080", "64f4908080", "61ff", "a162c1a101", "7f62c1a1ff"})
    @DisplayName("RFC 8949 section 5.3.1: text is well-formed UTF-8")
    void illFormedText(String hex) {
        assertThatThrownBy(() -> read(hex)).isInstanceOf(MalformedException.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "18",
                "8201",
                "a101",
                "bf01ff",
                "ff",
                "81ff",
                "1c",
                "c1",
                "0000",
                "00c1",
                "80ff",
                "f814",
                "9fc1ff",
                "bfc1ff",
                "5f6161ff"
            })
    @DisplayName("RFC 8949 appendix F: anything but one well-formed item is refused")
    void illFormed(String hex) {
        assertMalformed("CBOR", () -> read(hex));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "c24101",
                "c34101",
                "c4820101",
                "d9010080",
                "f7",
                "f0",
                "a1410101",
                "a1f501",
                "daffffffff00",
                "3bffffffffffffffff"
            })
    @DisplayName("What could not be written back as it came is refused")
    void unsupported(String hex) {
        assertMalformed("CBOR", () -> read(hex));
    }

    @Test
    @DisplayName("An integer from JSON that CBOR cannot hold is refused")
    void wideInteger() {
        assertMalformed("too large", () -> Cbor.write(Json.read(Bytes.utf8("9".repeat(30)))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "5a7fffffff00",
                "7a7fffffff61",
                "9a7fffffff00",
                "ba7fffffff0000",
                "5b7fffffffffffffff00",
                "5f5a7fffffff00",
                "a17a7fffffff61",
                "9affffffff00ff",
                "baffffffff0000ff",
                "5affffffff4100ff",
                "7affffffff6161ff",
                "5f5affffffff",
                "5f5afffffffeff"
            })
    @DisplayName("RFC 8949 section 10: a length beyond the input is refused without being allocated")
    void hugeLength(String hex) {
        assertMalformed("CBOR", () -> read(hex));
    }

    @ParameterizedTest
    @ValueSource(strings = {"81", "9f", "a100", "c1", "c181", "c482", "5f", "7f"})
    @DisplayName("RFC 8949 section 10: deep nesting is refused before the stack runs out")
    void deep(String level) {
        assertMalformed("CBOR", () -> read(level.repeat(100_000) + "00"));
    }

    @Test
    @DisplayName("Sixteen levels are read, and seventeen are not")
    void depthLimit() {
        assertThat(read("81".repeat(16) + "00")).isInstanceOf(Item.Array.class);
        assertMalformed("nests deeper", () -> read("81".repeat(17) + "00"));
    }

    private static Item read(String hex) {
        return Cbor.read(Bytes.fromHex(hex));
    }
}
