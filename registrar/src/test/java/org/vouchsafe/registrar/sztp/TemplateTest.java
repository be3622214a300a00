package org.vouchsafe.registrar.sztp;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.Xml;
import org.vouchsafe.crypto.data.XmlElement;

@DisplayName("A value cannot leave its place in a template")
class TemplateTest {
    private static final String ALPHABET = "ab1 \"'\\<>&;#$`|{}[],:!-\n\r\tä\u2028%*?()=";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a b",
                "a\nb",
                "a;b",
                "a\"b",
                "a'b",
                "`a`",
                "a|b",
                "a#",
                "a!",
                "-rf",
                "{{ldevid}}",
                "a\\",
                "a<b",
                "ä",
                "$(a)",
                ""
            })
    void aWordIsOneWordInEveryFile(String value) {
        for (Syntax syntax : Syntax.values()) {
            assertThatThrownBy(() -> fill("x {{v}}", syntax, value))
                    .as(syntax.name())
                    .isInstanceOf(MalformedException.class)
                    .hasMessageContaining("{{v}}");
        }
    }

    @Test
    void commasAndDollarSignsAreForConfigurationsAlone() {
        assertThat(fill("vlan {{v}}", Syntax.VENDOR, "10,20")).isEqualTo("vlan 10,20");
        assertThat(fill("{\"hash\":\"{{v}}\"}", Syntax.JSON, "$6$a/b")).contains("$6$a/b");
        assertThatThrownBy(() -> fill("{\"ids\":[{{v}}]}", Syntax.JSON, "10,20"))
                .hasMessageContaining("\",\"");
        assertThatThrownBy(() -> fill("echo {{v}}", Syntax.SCRIPT, "$HOME")).hasMessageContaining("\"$\"");
        assertThat(Syntax.ofConfiguration(Bytes.utf8("#!/bin/sh\n"))).isEqualTo(Syntax.SCRIPT);
    }

    @Test
    void textNeedsQuotationMarksWhereASpaceWouldMatter() {
        assertThat(fill("echo '{{v:text}}'", Syntax.SCRIPT, "a b")).isEqualTo("echo 'a b'");
        assertThatThrownBy(() -> fill("\necho {{v:text}}", Syntax.SCRIPT, "a"))
                .hasMessageContainingAll("line 2", "quotation mark");
        assertThatThrownBy(() -> fill("{\"a\\\"\":{{v:text}}}", Syntax.JSON, "1"))
                .hasMessageContaining("inside a JSON string");
        assertThatThrownBy(() -> fill("{\"a\":\"\\{{v:text}}\"}", Syntax.JSON, "1"))
                .hasMessageContaining("backslash");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "echo \"a \"{{v:text}}\" b\"",
                "echo \"it's\" 'a'{{v:text}}'b'",
                "echo \\\"{{v:text}}\"b\"",
                "echo 'a\\'{{v:text}}'b'"
            })
    void theMarksOfTheStringsAroundItAreNotItsOwn(String script) {
        assertThatThrownBy(() -> fill(script, Syntax.SCRIPT, "a b"))
                .hasMessageContaining("an opening and a closing quotation mark");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "# it's\necho \"a\" \"{{v:text}}\"",
                "echo \"a\\\"\" '{{v:text}}'",
                "s = \"\"\"{{v:text}}\"\"\"",
                "cli 'set \"{{v:text}}\"'"
            })
    void otherStringsAndCommentsDoNotHideItsOwnMarks(String script) {
        assertThat(fill(script, Syntax.SCRIPT, "a b")).isEqualTo(script.replace("{{v:text}}", "a b"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"{{{{{{v}}}}", "{{{{ldevid}}"})
    void literalBracesMakeNoPlaceForACertificate(String template) {
        assertThatThrownBy(() -> fill(template, Syntax.VENDOR, "domain-cas"))
                .hasMessageContaining("replaces with certificates");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Zu\u0308rich", "दिल्ली"})
    void textMayHaveLettersWithMarks(String place) {
        assertThat(fill("{{v:text}}", Syntax.VENDOR, place)).isEqualTo(place);
    }

    @Test
    void otherBracesAreAFaultUnlessTheyAreDoubled() {
        assertThatThrownBy(() -> fill("{{ v | upper }}", Syntax.VENDOR, "a"))
                .hasMessageContaining("does not start a valid placeholder");
        assertThat(fill("{{{{ {{serial-number}} }} {{ldevid}}", Syntax.VENDOR, "a"))
                .isEqualTo("{{ S-1 }} {{ldevid}}");
    }

    @Test
    void aFileCannotGrowPastItsLimit() {
        assertThatThrownBy(() -> fill("{{v}}".repeat(200_000), Syntax.VENDOR, "a".repeat(4096)))
                .hasMessageContaining("larger than 1 MiB");
    }

    @Test
    void anyTextIsRefusedOrReadsBackAsItself() {
        Random random = new Random(8572);
        int accepted = 0;
        for (int round = 0; round < 2000; round++) {
            String value = random.ints(1 + random.nextInt(4), 0, ALPHABET.length())
                    .mapToObj(at -> ALPHABET.substring(at, at + 1))
                    .collect(joining());
            Optional<String> json = tryFill("{\"a\":\"{{v:text}}\"}", Syntax.JSON, value);
            json.ifPresent(filled ->
                    assertThat(Json.read(Bytes.utf8(filled))).isEqualTo(Item.Members.NONE.with("a", Item.of(value))));
            tryFill("<a b='{{v:text}}'>{{v:text}}</a>", Syntax.XML, value).ifPresent(filled -> {
                XmlElement read = Xml.read(Bytes.utf8(filled));
                assertThat(List.of(read.text(), read.attributes())).containsExactly(value, Map.of("b", value));
            });
            tryFill("\"{{v:text}}\"", Syntax.SCRIPT, value)
                    .ifPresent(filled -> assertThat(filled).matches("\"[ab1ä ,:()=-]+\""));
            tryFill("{{v:text}}", Syntax.VENDOR, value)
                    .ifPresent(filled -> assertThat(filled).matches("[ab1ä ,:()=$-]+"));
            accepted += json.isPresent() ? 1 : 0;
        }
        assertThat(accepted).isGreaterThan(500);
    }

    private static Optional<String> tryFill(String template, Syntax syntax, String value) {
        try {
            return Optional.of(fill(template, syntax, value));
        } catch (MalformedException refused) {
            return Optional.empty();
        }
    }

    private static String fill(String template, Syntax syntax, String value) {
        return new Template("the file", Bytes.utf8(template), syntax, true)
                .fill("S-1", Map.of("v", value))
                .text();
    }
}
