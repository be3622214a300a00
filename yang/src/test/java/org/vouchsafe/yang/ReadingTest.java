package org.vouchsafe.yang;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.yang.Modules.module;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("Reading a module")
class ReadingTest {
    private static final String SAMPLE = module("m", """
            revision 2001-01-01 { rev:label 1.0.0 ; }
            feature f ; identity i ;
            typedef t { type union { type int8 { range 1..5 ; } type enumeration { enum x { value 3 ; } enum y ; } } }
            grouping g { leaf a { type t ; description "déjà
               vu" ; } choice c { leaf b { if-feature f ; type identityref { base i ; } } } }
            sx:structure s { uses g { refine a { mandatory true ; } } }
            list l { key k ; min-elements 1 ; leaf k { type decimal64 { fraction-digits 2 ; range 1..max ; } } }
            augment /l { when k ; leaf-list n { type string { length 2 ; pattern x ; } } }""");

    @TempDir
    Path folder;

    static Stream<Arguments> faults() {
        String doubling = IntStream.range(0, 40)
                .mapToObj(i -> "grouping g%d { container a { uses g%d; } container b { uses g%d; } }"
                        .formatted(i, i + 1, i + 1))
                .collect(joining());
        return Stream.of(
                Arguments.of(" \n", "m.yang is empty"),
                Arguments.of(" ".repeat(SourceText.MAX_BYTES + 1), "larger than 4096 KiB"),
                Arguments.of("<module name='m'/>", "If it is YIN"),
                Arguments.of("module m {\n leaf a { type int8 }\n}", "m.yang:2: not YANG syntax"),
                Arguments.of(module("m", "container\u00a0c;"), "container<no-break space>c"),
                Arguments.of("container c;", "not a YANG module"),
                Arguments.of("module m { prefix m; }", "No namespace"),
                Arguments.of(module("m", "revision YYYY-MM-DD;"), "\"YYYY-MM-DD\" is not a date"),
                Arguments.of(module("m", "container c {".repeat(150) + "}".repeat(150)), "nested more than 100 deep"),
                Arguments.of(
                        module("m", "container c {".repeat(50_000) + "}".repeat(50_000)), "nested more than 100 deep"),
                Arguments.of(
                        module("m", "container c { must '" + "(".repeat(5000) + "1" + ")".repeat(5000) + "'; }"),
                        "nested too deeply"),
                Arguments.of(module("m", doubling + "grouping g40;"), "more than 200000 nodes"),
                Arguments.of(module("m", "grouping g { uses g; }"), "refers to itself"),
                Arguments.of(module("m", "typedef t { type t; }"), "refers to itself"),
                Arguments.of(module("m", "leaf a { type t; }"), "m.yang:2: there is no typedef \"t\""),
                Arguments.of(module("m", "x:y;"), "no import has the prefix \"x\""),
                Arguments.of(module("m", "import o { prefix o; }"), "import o: there is no o.yang in"),
                Arguments.of(
                        module("m", "import ietf-inet-types { prefix o; revision-date 2010-09-24; }"),
                        "specify its directory with --path"),
                Arguments.of(module("m", "container c { uses rc:errors; }"), "there is no ietf-restconf.yang"),
                Arguments.of(module("m", "sx:structure s { leaf a; }"), "m.yang:2: not valid YANG"),
                Arguments.of(
                        module("m", "rc:yang-data d { container c { bogus x; } }"), "bogus is not a YANG statement"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("faults")
    void aFaultIsNamed(String text, String message) {
        assertThatThrownBy(() -> new Modules(folder).read("m.yang", text))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("Exception");
    }

    @ParameterizedTest(name = "{0} with a byte-order mark and CRLF reads the same")
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void encodings(String encoding) throws IOException {
        Path saved =
                Files.write(folder.resolve("saved.yang"), ("\ufeff" + SAMPLE.replace("\n", "\r\n")).getBytes(encoding));
        Comparison comparison =
                Comparison.of(new Modules(folder).read("m.yang", SAMPLE), Schema.read(saved, List.of()), false);
        assertThat(comparison.changes()).isEmpty();
        assertThat(comparison.findings()).isEmpty();
    }

    @Test
    void decomposedAccentsAreNoRewording() {
        assertThat(new Modules(folder)
                        .compare("description d\u00e9;", "description de\u0301;")
                        .changes())
                .isEmpty();
    }

    @Test
    @DisplayName("RFC 7950 6: a legacy code page is refused at its first line")
    void codePage() throws IOException {
        Path saved = Files.writeString(folder.resolve("m.yang"), SAMPLE, ISO_8859_1);
        assertThatThrownBy(() -> Schema.read(saved, List.of()))
                .hasMessageEndingWith("m.yang:5: this is not UTF-8 text. Save the file as UTF-8");
    }

    @Test
    @DisplayName("versioning 5.1: an import without a date takes the newest revision")
    void newestImport() {
        Modules modules = new Modules(folder);
        modules.write("lib/o.yang", module("o", "revision 2001-01-01; typedef t { type int8; }"));
        modules.write("lib/o#2.0.0.yang", module("o", "revision 2002-01-01; typedef t { type string; }"));
        Function<String, Schema> importing = date -> Schema.read(
                modules.write("m.yang", module("m", "import o { prefix o; " + date + " } leaf a { type o:t; }")),
                List.of(folder.resolve("lib")));
        Comparison comparison = Comparison.of(importing.apply("revision-date 2001-01-01;"), importing.apply(""), false);
        assertThat(Modules.lines(comparison.onTheWire().changes())).containsExactly("/m:a: type int8 is now string");
    }

    @Test
    void aMutatedModuleIsRefusedInWordsOrEqualsItselfAndDiffersBothWays() {
        Modules modules = new Modules(folder);
        Schema original = modules.read("m.yang", SAMPLE);
        Random random = new Random(7950);
        int valid = 0;
        for (int i = 0; i < 400; i++) {
            List<String> words = new ArrayList<>(List.of(SAMPLE.split(" ")));
            words.set(
                    random.nextInt(words.size()),
                    random.nextInt(4) == 0 ? "" : words.get(random.nextInt(words.size())));
            String text = String.join(" ", words);
            try {
                Schema mutant = modules.read("mutant.yang", text);
                assertThat(Comparison.of(mutant, mutant, false).changes())
                        .as(text)
                        .isEmpty();
                assertThat(Comparison.of(original, mutant, false).changes().isEmpty())
                        .as(text)
                        .isEqualTo(
                                Comparison.of(mutant, original, false).changes().isEmpty());
                assertThat(HistoryCheck.of(mutant))
                        .allMatch(finding -> finding.place().contains("mutant.yang:"));
                valid++;
            } catch (MalformedException e) {
                assertThat(e.getMessage()).as(text).contains(".yang").doesNotContain("Exception", "java.", "\n");
            }
        }
        assertThat(valid).isGreaterThan(20);
    }
}
