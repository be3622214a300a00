package org.vouchsafe.yang;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.vouchsafe.yang.Modules.lines;
import static org.vouchsafe.yang.Modules.module;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@DisplayName("Grading")
class GradingTest {
    @TempDir
    Path folder;

    static Stream<String[]> cases() throws IOException {
        try (InputStream in = GradingTest.class.getResourceAsStream("grading.txt")) {
            return Stream.of(new String(in.readAllBytes(), UTF_8).split("\\R\\R"))
                    .skip(1)
                    .map(block -> block.lines()
                            .map(line -> line.equals("-") ? "" : line)
                            .toArray(String[]::new));
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("cases")
    void eachChangeHasItsRule(String title, String before, String after, String rules) {
        Modules modules = new Modules(folder);
        modules.write("old/o.yang", module("o", "leaf a { type int8; }"));
        modules.write("new/o.yang", module("o", "leaf a { type int8; }"));
        List<Change> changes = modules.compare(before, after).changes();
        assertThat(changes.stream().map(change -> change.rule().name()).collect(joining(" ")))
                .as("%s: %s", title, lines(changes))
                .isEqualTo(rules);
    }

    @Test
    @DisplayName("RFC 7950 11: the module's name and namespace stay")
    void names() {
        Modules modules = new Modules(folder);
        Comparison comparison =
                Comparison.of(modules.read("m.yang", module("m", "")), modules.read("n.yang", module("n", "")), false);
        assertThat(lines(comparison.onTheWire().changes()))
                .containsExactly("module m: name m is now n", "module m: namespace urn:m is now urn:n");
        assertThat(comparison.verdict()).isEqualTo(Grade.NON_BACKWARDS_COMPATIBLE);
    }

    @Test
    @DisplayName("semver 3.3.2: a move between submodules is editorial for the module, and breaks the source")
    void submodules() {
        Modules modules = new Modules(folder);
        String submodule = "submodule %s { yang-version 1.1; belongs-to m { prefix m; } %s }";
        String leaf = "leaf x { type int8; }";
        modules.write("old/a.yang", submodule.formatted("a", leaf));
        modules.write("old/b.yang", submodule.formatted("b", ""));
        modules.write("new/a.yang", submodule.formatted("a", ""));
        modules.write("new/b.yang", submodule.formatted("b", leaf));
        modules.compare("include a; include b;", "include a; include b;");
        assertThat(Stream.of("m", "a", "b")
                        .map(name -> Comparison.of(
                                        Schema.read(folder.resolve("old/" + name + ".yang"), List.of()),
                                        Schema.read(folder.resolve("new/" + name + ".yang"), List.of()),
                                        false)
                                .verdict()))
                .containsExactly(Grade.EDITORIAL, Grade.NON_BACKWARDS_COMPATIBLE, Grade.BACKWARDS_COMPATIBLE);
    }

    @Test
    void twoRevisionsInOneFolderEachTakeTheirOwnSubmodule() {
        Modules modules = new Modules(folder);
        String submodule =
                "submodule s { yang-version 1.1; belongs-to m { prefix m; } revision %s; leaf x { type %s; } }";
        modules.write("s@2001-01-01.yang", submodule.formatted("2001-01-01", "int8"));
        modules.write("s@2002-01-01.yang", submodule.formatted("2002-01-01", "int16"));
        Schema older = modules.read("m@2001-01-01.yang", module("m", "include s; revision 2001-01-01;"));
        Schema newer = modules.read("m@2002-01-01.yang", module("m", "include s; revision 2002-01-01;"));
        assertThat(lines(Comparison.of(older, newer, false).changes())).containsExactly("/m:x: type int8 is now int16");
    }

    @Test
    @DisplayName("RFC 8791 6: what a module adds to another's structure is compared")
    void augmentOfAnotherModule() {
        Modules modules = new Modules(folder);
        modules.write("old/o.yang", module("o", "sx:structure s;"));
        modules.write("new/o.yang", module("o", "sx:structure s;"));
        Comparison comparison = modules.compare(
                "import o { prefix p; } sx:augment-structure /p:s { leaf a { type int8; } leaf b { type int8; } }",
                "import o { prefix q; } sx:augment-structure /q:s { leaf a { type int8; } } sx:augment-structure /q:s { leaf b { type string; } }");
        assertThat(lines(comparison.changes())).containsExactly("/o:s/m:b: type int8 is now string");
    }

    @Test
    @DisplayName("comparison 1.1: a renamed choice, a reordering and a lost grouping show in no message")
    void wire() {
        Comparison comparison = new Modules(folder)
                .compare(
                        "grouping g; container c { choice x { leaf a { type int8; } } leaf b { type int8; } }",
                        "container c { leaf b { type int8; } choice y { leaf a { type int8; } } }");
        assertThat(comparison.changes())
                .extracting(Change::rule)
                .containsExactly(Rule.CHOICE_RENAMED, Rule.REORDERED, Rule.REMOVED);
        assertThat(comparison.onTheWire().changes()).isEmpty();
        assertThat(comparison.onTheWire().moduleVerdict()).isEqualTo(Grade.NON_BACKWARDS_COMPATIBLE);
    }

    @Test
    @DisplayName("comparison 8.2: only the chosen nodes count, with what is above them and what is newly required")
    void narrowing() {
        Comparison comparison = new Modules(folder)
                .compare(
                        "sx:structure s { leaf a { type int8 { range 1; } } leaf ab { type int8; } } container other;",
                        """
                sx:structure s { must a; leaf a { type int8; } leaf x { type int8; } leaf y { type int8; mandatory true; } }
                container other { leaf z { type int8; } }""");
        for (String name : List.of("a", "s/a", "/m:s/a")) {
            Comparison narrowed = comparison.narrowedTo(List.of(name));
            assertThat(narrowed.changes()).extracting(Change::path).containsExactly("/m:s", "/m:s/a", "/m:s/y");
            assertThat(narrowed.rejections()).extracting(Change::path).containsExactly("/m:s/a", "/m:s/x");
        }
        assertThatThrownBy(() -> comparison.narrowedTo(List.of("b"))).hasMessage("the old revision has no node \"b\"");
    }
}
