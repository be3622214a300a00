package org.vouchsafe.yang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.yang.Modules.history;
import static org.vouchsafe.yang.Modules.module;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@DisplayName("Revision histories")
class HistoryTest {
    @TempDir
    Path folder;

    private List<Finding> check(String body) {
        return HistoryCheck.of(new Modules(folder).read("m.yang", module("m", body)));
    }

    private static void assertSays(List<Finding> findings, String expected) {
        List<String> said = findings.stream()
                .map(finding -> finding.severity() + " " + finding.message())
                .toList();
        if (expected == null) {
            assertThat(said).isEmpty();
        } else {
            assertThat(said).singleElement().asString().matches(expected + ".*");
        }
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            versioning 3.3 | 1.1.1 1.1.2 1.1.3 2.0.0! 2.1.0 3.0.0! 4.0.0! |
            semver 5.2.1 | 0.0.1-m-00 0.1.0-m-01 1.0.0-m-00 1.0.0 1.1.0-m-00 1.1.0 |
            semver 5 | 1.0.0 2.0.0-alpha.3! 1.1.0-alpha.4! 1.1.0 |
            semver 3.4 | 0.1.0 0.2.0! 1.0.0 1.3.0 1.3.1_compatible 1.3.2_non_compatible! 5.0.0 |
            semver 3.4 | 1.0.0 1.1.0! | ERROR 1.1.0 hides a breaking change
            semver 3.3 | 3.3.2_non_compatible 3.3.3 | ERROR 3.3.3 cannot follow
            semver 3.3 | 3.3.2_non_compatible 3.3.3_compatible | ERROR .* cannot follow
            semver 3.3 | 2.0.0 1.9.0 | ERROR 1.9.0 cannot follow
            semver 3.3 | 1.2.3 1.2.3_non_compatible | ERROR .* the same numbers
            semver 3.2 | 1.0 | ERROR .* not a semantic version
            versioning 8 | 2001-01-01 | ERROR .* looks like a date
            versioning 8 | a/b | ERROR .* not 1 to 255 letters
            versioning 3.4 | 1.0.0-a.1 1.0.0-a.1 | ERROR .* used twice
            """)
    void labels(String section, String labels, String expected) {
        assertSays(check(history(labels)), expected);
    }

    @ParameterizedTest(name = "{0}: {1}")
    @CsvSource(delimiter = '|', textBlock = """
            RFC 7950 7.1.9 | container c; | WARNING there is no revision
            RFC 7950 7.1.9 | revision 2001-01-01; revision 2002-01-01; | WARNING 2002-01-01 is listed below
            versioning 3 | revision 2001-01-01; revision 2001-01-01; | ERROR two revisions
            versioning 3.4.2 | revision 2001-01-01 { rev:revision-label a; } | ERROR labels need
            versioning 3.2 | revision 2001-01-01 { rev:nbc-changes; rev:non-backwards-compatible; } | ERROR .* once at most
            versioning 3.2 | revision 2001-01-01; container c { rev:non-backwards-compatible; } | ERROR .* in a revision
            semver 5.2 | rev:revision-label-scheme ysver:yang-semver; revision 2001-01-01; | WARNING .* no version label
            semver 3.2 | revision 2001-01-01 { ysver:version 1; } | ERROR .* not a semantic version
            """)
    void statements(String section, String body, String expected) {
        assertSays(check(body), expected);
    }

    @ParameterizedTest(name = "comparison 6.2: {0}")
    @CsvSource(delimiter = '|', textBlock = """
            ext:nbc-change-at 2.0.0; ext:bc-change-at 2003-01-01; |
            ext:nbc-change-at 1.1.0; | ERROR .* needs rev:non-backwards-compatible
            ext:bc-change-at 1.5.0; | ERROR .* refers to no revision
            ext:bc-change-at 1.1.0-rc.1; | ERROR .* refers to a pre-release
            ext:bc-change-at 1.1.0; ext:bc-change-at 2.0.0; | ERROR .* out of order
            ext:bc-change-at 1.1.0; ext:editorial-change-at 2003-01-01; | ERROR .* out of order
            """)
    void marks(String marks, String expected) {
        assertSays(check(history("1.0.0 1.1.0-rc.1 1.1.0 2.0.0!") + "container c { " + marks + " }"), expected);
    }

    @ParameterizedTest(name = "versioning 4.1.1: a minimum of {0} admits {1}")
    @CsvSource({"2.0.0, 2.0.0 3.0.0 3.1.0 2.1.0 2.2.0", "2.1.0, 2.1.0 2.2.0", "2.1.0 3.1.0, 3.1.0 2.1.0 2.2.0"})
    void recommendedMinimum(String minimums, String admitted) {
        String link = "import o { prefix o; " + minimums.replaceAll("(\\S+)", "rev:recommended-min $1;")
                + " } revision 2020-01-01;";
        assertThat(Stream.of(
                                "1.0.0",
                                "1.0.0 2.0.0",
                                "1.0.0 2.0.0 3.0.0",
                                "1.0.0 2.0.0 3.0.0 3.1.0",
                                "1.0.0 2.0.0 2.1.0",
                                "1.0.0 2.0.0 2.1.0 2.2.0")
                        .filter(line -> {
                            new Modules(folder).write("o.yang", module("o", history(line)));
                            return check(link).isEmpty();
                        })
                        .map(line -> line.replaceAll(".* ", "")))
                .containsExactly(admitted.split(" "));
    }

    @Test
    @DisplayName("versioning 3.4.1: a file's name has the newest label")
    void fileName() {
        Modules modules = new Modules(folder);
        assertSays(HistoryCheck.of(modules.read("m#1.1.0.yang", module("m", history("1.0.0 1.1.0")))), null);
        assertSays(
                HistoryCheck.of(modules.read("m#1.0.0.yang", module("m", history("1.0.0 1.1.0")))),
                "WARNING the file name");
    }

    @ParameterizedTest(name = "versioning 3.3: the example pruned to {0}")
    @CsvSource(delimiter = '|', textBlock = """
            1.1.1 - - 2.0.0! 2.1.0 - 4.0.0! 4.0.1 |
            - - - - 2.1.0 3.0.0! 4.0.0! 4.0.1 |
            1.1.1 1.1.2 1.1.3 - 2.1.0 3.0.0! 4.0.0! 4.0.1 | ERROR the breaking revision 2004-01-01 was removed
            """)
    void pruning(String pruned, String expected) {
        assertSays(
                new Modules(folder)
                        .compare(history("1.1.1 1.1.2 1.1.3 2.0.0! 2.1.0 3.0.0! 4.0.0!"), history(pruned))
                        .findings(),
                expected);
    }

    @ParameterizedTest(name = "{0}: from {1} to {2} with {3}")
    @CsvSource(delimiter = '|', textBlock = """
            versioning 3.2 | 1.0.0 | 1.0.0 2.0.0! | container b; |
            versioning 3.2 | 1.0.0 | 1.0.0 2.0.0 | container b; | ERROR no new revision is marked
            versioning 3.2 | 1.0.0 | 1.0.0 2.0.0! | container a; | WARNING .* no such change was found
            semver 3.4 | 1.0.0 | 1.0.0 1.0.1 | container a; container b; | ERROR 1.0.1 after 1.0.0 understates
            RFC 7950 11 | 1.0.0 | 1.0.0 | container  a; | ERROR .* no new revision
            versioning 3 | 1.0.0 1.1.0 | 1.0.0 | container a; | WARNING .* swapped
            semver 3.3.1 | 3.5.0 3.6.0 | 3.5.0 - 3.20.0 | container b; | ERROR .* promises compatibility
            semver 3.3.3 | 1.2.0 1.3.0 | 1.2.0 - 2.0.0! | container b; | WARNING .* does not derive
            """)
    void succession(String section, String before, String after, String body, String expected) {
        assertSays(
                new Modules(folder)
                        .compare(history(before) + "container a;", history(after) + body)
                        .findings(),
                expected);
    }
}
