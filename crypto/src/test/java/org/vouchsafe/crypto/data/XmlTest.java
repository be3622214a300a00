package org.vouchsafe.crypto.data;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class XmlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>          | DOCTYPE
            <!DOCTYPE a SYSTEM "absent.dtd"><a/>              | DOCTYPE
            <a>&e;</a>                                        | malformed
            <a/><a/>                                          | malformed
            <a>text<b/></a>                                   | text between
            <?xml version="1.1"?><a/>                         | version 1.0
            <xml:a/>                                          | reserved prefix
            <p:a/>                                            | malformed
            """)
    void refuses(String xml, String cause) {
        assertThatThrownBy(() -> Xml.read(Bytes.utf8(xml)))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void refusesDeepNesting() {
        assertThatThrownBy(() -> Xml.read(Bytes.utf8("<a>".repeat(100_000)))).hasMessageContaining("nests deeper");
    }

    @Test
    void readsPrefixesCommentsAndCdata() {
        XmlElement root = Xml.read(
                Bytes.utf8(
                        "\uFEFF\n<?xml version='1.0'?><a xmlns='urn:a' xmlns:p='urn:p'>\n<p:b p:c='d'>x<!-- y --><![CDATA[<z>]]></p:b></a>"));
        assertThat(root.children())
                .containsExactly(XmlElement.leaf("urn:p", "b", "x<z>")
                        .withPrefix("p", "urn:p")
                        .withAttribute("{urn:p}c", "d"));
    }

    @Test
    void whatIsWrittenIsReadBackAndDamageIsNamed() {
        Random random = new Random(1);
        String alphabet = "<>&\"' \t\r\n]a;#\u00e9";
        for (int i = 0; i < 300; i++) {
            String text = random.ints(8, 0, alphabet.length())
                    .mapToObj(at -> "" + alphabet.charAt(at))
                    .collect(joining());
            XmlElement tree = XmlElement.parent(
                    "urn:a", "a", List.of(XmlElement.leaf("urn:b", "b", text).withAttribute("c", text)));
            byte[] written = Xml.write(tree).toArray();
            assertThat(Xml.read(Bytes.of(written))).isEqualTo(tree);

            written[random.nextInt(written.length)] = (byte) random.nextInt(128);
            assertThat(catchThrowable(() -> Xml.read(Bytes.of(written))))
                    .satisfiesAnyOf(
                            thrown -> assertThat(thrown).isNull(),
                            thrown -> assertThat(thrown).isInstanceOf(MalformedException.class));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"<a xml:lang='en'/>", "<a xmlns:p='}' p:b='c'/>", "<a xmlns:p='urn:{p}' p:b='c'/>"})
    void anAttributeOfAnyNamespaceIsWrittenBack(String xml) {
        XmlElement read = Xml.read(Bytes.utf8(xml));

        assertThat(Xml.read(Xml.write(read))).isEqualTo(read);
    }
}
