package org.vouchsafe.voucher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.voucher.Samples.assertMalformed;
import static org.vouchsafe.voucher.Samples.readCborVoucher;

import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;

class CborCodecTest {
    private static final String TIME = "74" + Bytes.utf8("2030-01-01T00:00:00Z").hex();

    @Test
    @DisplayName(
            "RFC 9254 sections 3.2 and 6: keys are SID deltas, an enumeration is an integer, and a nonce of ASCII stays a byte string")
    void exactOutput() {
        VoucherData request = Samples.REQUEST
                .with(Leaf.ASSERTION, Assertion.PROXIMITY)
                .with(Leaf.CREATED_ON, DateTime.of(Samples.NOW))
                .with(Leaf.NONCE, Samples.NONCE);
        assertThat(request.encode(Encoding.CBOR).hex())
                .isEqualTo("a11909c5a4" + "0102" + "02" + TIME + "07483132333435363738" + "0d624131");
    }

    @ParameterizedTest
    @CsvSource({
        "0100,VERIFIED",
        "0101,LOGGED",
        "0102,PROXIMITY",
        "0103,AGENT_PROXIMITY",
        "01666c6f67676564,LOGGED",
        "01d82c666c6f67676564,LOGGED"
    })
    @DisplayName("RFC 9254 section 6.6: an assertion is read by its value, or by its name")
    void assertion(String member, Assertion expected) {
        assertThat(readCborVoucher(member).get(Leaf.ASSERTION)).contains(expected);
    }

    @ParameterizedTest
    @ValueSource(strings = {"07", "656e6f6e6365", "d82f19099a"})
    @DisplayName(
            "RFC 9254 sections 3.2 and 3.3: a key is a delta, a name or an absolute SID, mixed freely, and a leaf has just one")
    void keys(String key) {
        String nonce = "483132333435363738";
        assertThat(readCborVoucher(key + nonce).get(Leaf.NONCE)).contains(Samples.NONCE);
        assertMalformed("twice", () -> decode("a1190993a30b624131" + "07" + nonce + key + nonce));
    }

    @Test
    @DisplayName("RFC 9254 section 3.2: the root may be an absolute SID")
    void absoluteRoot() {
        assertThat(decode("a1d82f1909c5a10d624131")).isEqualTo(Samples.REQUEST);
    }

    @Test
    @DisplayName("RFC 9254 section 3.2: the text \"7\" is not the delta 7, and is kept as unknown")
    void digitsAsText() {
        VoucherData read = readCborVoucher("6137483132333435363738");
        assertThat(read.has(Leaf.NONCE)).isFalse();
        assertThat(read.encodeUnchecked(Encoding.CBOR).hex()).endsWith("6137483132333435363738");
    }

    @Test
    @DisplayName("RFC 8949 section 3.4: a date is read under tags 0 and 1, and written as plain text")
    void taggedDates() {
        for (String date : List.of("c0" + TIME, "c11a70dbd880", "c1fb41dc36f620000000")) {
            assertThat(readCborVoucher("02" + date)
                            .encodeUnchecked(Encoding.CBOR)
                            .hex())
                    .contains("02" + TIME);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"c1f97e00", "c1f97c00", "c11b7fffffffffffffff", "c11b000000e8d4a51000", "1a70dbd880"})
    @DisplayName("RFC 8949 section 3.4.2: an epoch time is tagged, finite, and within the years of RFC 3339")
    void impossibleDates(String date) {
        assertMalformed("created-on: ", () -> readCborVoucher("02" + date));
    }

    @Test
    @DisplayName("A nonce sent as text and a serial number sent as bytes are read, and written with their proper types")
    void swappedStringTypes() {
        assertThat(decode("a11909c5a2" + "07683132333435363738" + "0d424131")
                        .encode(Encoding.CBOR)
                        .hex())
                .isEqualTo("a11909c5a2" + "07483132333435363738" + "0d624131");
    }

    @Test
    @DisplayName("RFC 9254 section 6.8: no other binary leaf is read from text")
    void binaryAsText() {
        assertMalformed("idevid-issuer: ", () -> readCborVoucher("056441414141"));
    }

    @Test
    @DisplayName("A root from before the SIDs were assigned is refused by its number")
    void preStandardRoot() {
        assertMalformed("1001154", () -> decode("a11a000f46c2a0"));
    }

    @Test
    @DisplayName(
            "RFC 8366bis section 8.6: an extension named by a SID is listed as an integer, with its content under tag 47")
    void extensions() {
        VoucherData request = Samples.REQUEST.withExtension("60000", Item.Members.NONE);
        String hex = "a11909c5a30d624131" + "158119ea60" + "d82f19ea60a0";
        assertThat(request.encode(Encoding.CBOR).hex()).isEqualTo(hex);
        assertThat(decode(hex).extension("60000")).contains(Item.Members.NONE);
    }

    private static VoucherData decode(String hex) {
        return VoucherData.decode(Bytes.fromHex(hex), Encoding.CBOR);
    }
}
