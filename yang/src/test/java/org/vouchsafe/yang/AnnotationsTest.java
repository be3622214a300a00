package org.vouchsafe.yang;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.yang.Grade.BACKWARDS_COMPATIBLE;
import static org.vouchsafe.yang.Grade.EDITORIAL;
import static org.vouchsafe.yang.Grade.NON_BACKWARDS_COMPATIBLE;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@DisplayName("The comparison draft's annotations")
class AnnotationsTest {
    @TempDir
    Path folder;

    private Map<String, Grade> grades(String before, String labels, String after) {
        return new Modules(folder)
                .compare(Modules.history("1.0.0") + before, Modules.history(labels) + after).changes().stream()
                        .collect(toMap(Change::path, Change::grade));
    }

    @Test
    @DisplayName("6: a description, must or when may be marked as harmless, by date or by label")
    void texts() {
        assertThat(grades(
                        "leaf a { type int8; description x; } leaf b { type int8; must x; } leaf c { type int8; when x; }",
                        "1.0.0 1.1.0",
                        """
                        leaf a { type int8; description y { ext:editorial 2002-01-01; } }
                        leaf b { type int8; must y { ext:backwards-compatible 1.1.0; } }
                        leaf c { type int8; when y { ext:backwards-compatible 1.0.0; } }"""))
                .isEqualTo(Map.of("/m:a", EDITORIAL, "/m:b", BACKWARDS_COMPATIBLE, "/m:c", NON_BACKWARDS_COMPATIBLE));
    }

    @Test
    @DisplayName("6.2: a mark overrules the computed grade either way, and children do not inherit it")
    void overrule() {
        assertThat(grades(
                        "container a { leaf x { type int8; } } leaf b { type string { pattern x; } } leaf c { type int8; }",
                        "1.0.0 2.0.0!",
                        """
                        container a { ext:editorial-change-at 2.0.0; must x; leaf x { type string; } }
                        leaf b { rev:bc-change-at 2.0.0; type string { pattern y; } }
                        leaf c { ext:nbc-change-at 2.0.0; type int8; }"""))
                .isEqualTo(Map.of(
                        "/m:a",
                        EDITORIAL,
                        "/m:a/x",
                        NON_BACKWARDS_COMPATIBLE,
                        "/m:b",
                        BACKWARDS_COMPATIBLE,
                        "/m:c",
                        NON_BACKWARDS_COMPATIBLE));
    }

    @Test
    @DisplayName("6.2: users of a typedef or grouping share its mark: their own wins, or else the worst")
    void shared() {
        String body = """
                container k {
                  typedef t { %s type int8; } typedef u { %s type string; } grouping g { %s leaf c { type int8; } }
                  leaf a { type union { type t; type u; } } leaf b { %s type u; } uses g;
                }""";
        assertThat(grades(
                        body.formatted("", "", "", ""),
                        "1.0.0 2.0.0!",
                        body.formatted(
                                "ext:bc-change-at 2.0.0;",
                                "ext:nbc-change-at 2.0.0;",
                                "ext:bc-change-at 2.0.0;",
                                "ext:editorial-change-at 2.0.0;")))
                .isEqualTo(Map.of(
                        "/m:k/a", NON_BACKWARDS_COMPATIBLE, "/m:k/b", EDITORIAL, "/m:k/c", BACKWARDS_COMPATIBLE));
    }

    @Test
    @DisplayName("6.2: a mark for one revision does not excuse another that breaks")
    void span() {
        assertThat(grades(
                        "leaf a { type int8; }",
                        "1.0.0 1.0.1 2.0.0!",
                        "leaf a { ext:editorial-change-at 1.0.1; type string; }"))
                .isEqualTo(Map.of("/m:a", NON_BACKWARDS_COMPATIBLE));
    }
}
