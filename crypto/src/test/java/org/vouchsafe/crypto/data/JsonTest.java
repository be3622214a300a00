package org.vouchsafe.crypto.data;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.crypto.Refusals.assertMalformed;

import java.util.stream.IntStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
    @Test
    void halfOfASurrogatePairIsWrittenAsItWasRead() {
        Bytes json = Bytes.utf8("{\"a\":\"\\ud800 \ud83d\ude00\\ude00\"}");

        assertThat(Json.write(Json.read(json))).isEqualTo(json);
    }

    @Test
    @DisplayName("RFC 8259 section 2: a text is written back compactly, with its members in order")
    void roundTrip() {
        assertThat(Json.write(read("{ \"b\": [1, -2.5, true, null],\n \"a\": \"\\/ü\" }"))
                        .text())
                .isEqualTo("{\"b\":[1,-2.5,true,null],\"a\":\"/ü\"}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{", "{}{}", "{} x", "[1,]", "{'a':1}", "{a:1}", "01", "NaN", "/**/1", "\"\n\""})
    @DisplayName("RFC 8259 section 2: anything but one JSON text is refused")
    void illFormed(String text) {
        assertMalformed("JSON", () -> read(text));
    }

    @Test
    @DisplayName("RFC 7493 section 2.3: a name occurs once, however it is escaped")
    void duplicates() {
        assertMalformed("\"a\" twice", () -> read("{\"a\":1,\"\\u0061\":2}"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"22c1a122", "22eda08022", "feff007b007d", "007b007d"})
    @DisplayName("RFC 8259 section 8.1: the encoding is well-formed UTF-8")
    void encoding(String hex) {
        assertThatThrownBy(() -> Json.read(Bytes.fromHex(hex))).isInstanceOf(MalformedException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"[", "{\"a\":"})
    @DisplayName("RFC 8259 section 9: deep nesting is refused before the stack runs out")
    void deep(String level) {
        assertMalformed("nests deeper", () -> read(level.repeat(100_000)));
    }

    @Test
    @DisplayName("RFC 8259 section 9: numbers and objects have a bounded size")
    void sizes() {
        assertMalformed("JSON", () -> read("9".repeat(100)));
        assertMalformed(
                "more than 256 fields",
                () -> read(IntStream.rangeClosed(0, 256)
                        .mapToObj(i -> "\"" + i + "\":0")
                        .collect(joining(",", "{", "}"))));
    }

    @Test
    @DisplayName("Indented JSON is ASCII without control characters, and means the same")
    void pretty() {
        Item item = Item.Members.NONE.with("\u202e", Item.of("\033\u009bü"));
        assertThat(Json.pretty(item)).matches("[ -~\r\n]+");
        assertThat(read(Json.pretty(item))).isEqualTo(item);
    }

    private static Item read(String text) {
        return Json.read(Bytes.utf8(text));
    }
}
