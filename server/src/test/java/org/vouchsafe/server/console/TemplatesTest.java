package org.vouchsafe.server.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.samskivert.mustache.MustacheException;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

@DisplayName("A template")
class TemplatesTest {
    private static final Item.Members VALUES = Json.read(
                    Bytes.utf8(
                            "{\"name\": \"<a b>\", \"owner\": null, \"items\": [{\"id\": 1}], \"none\": [], \"typed\": {\"note\": \"n\"}}"))
            .asMembers("values");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{{nmae}}",
                "{{#nmae}}x{{/nmae}}",
                "{{^nmae}}x{{/nmae}}",
                "{{name._uri}}",
                "{{typed.owner}}",
                "{{#items}}{{di}}{{/items}}",
                "{{#itmes.0}}x{{/itmes.0}}"
            })
    @DisplayName("that names what is not there fails")
    void misspelled(String source) {
        assertThatThrownBy(() -> fill(source)).isInstanceOf(MustacheException.class);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{{name}}|&lt;a b&gt;",
                "{{typed.note?}}|n",
                "[{{owner}}{{owner._url}}{{#owner}}x{{/owner}}]|[]",
                "[{{typed.owner?}}{{typed.owner?._url}}{{#plan?}}x{{/plan?}}]|[]",
                "{{#items.0}}{{#items}}{{id}}{{/items}}{{/items.0}}{{^items.1}}.{{/items.1}}|1.",
                "{{#none.0}}x{{/none.0}}{{^none}}empty{{/none}}|empty"
            })
    @DisplayName("escapes text, and shows nothing for null, for an empty list, and for what it says may be absent")
    void filled(String source, String page) {
        assertThat(fill(source)).isEqualTo(page);
    }

    private static String fill(String source) {
        return Templates.fill(Templates.compiler("").compile(source), VALUES);
    }
}
