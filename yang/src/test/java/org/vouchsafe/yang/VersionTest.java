package org.vouchsafe.yang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.MalformedException;

class VersionTest {
    @ParameterizedTest(name = "semver 3.2: {0} is a version")
    @ValueSource(
            strings = {
                "1.0.0-alpha.1",
                "2.1.0-beta.42",
                "3.0.0-202007.rc.1",
                "2.0.0-draft-user-netmod-foo-02",
                "2147483647.0.0",
                "1.2.3_non_compatible"
            })
    void valid(String text) {
        assertThat(Version.parse(text)).hasToString(text).isEqualTo(Version.parse(text + "+build.7"));
    }

    @ParameterizedTest(name = "semver 3.2: \"{0}\" is none")
    @ValueSource(
            strings = {"", "1.0", "01.0.0", "1.0.0-alpha", "1.0.0-1.2", "2147483648.0.0", "1.0.0_c", "1.0.0\n", "v1.0.0"
            })
    void invalid(String text) {
        assertThatThrownBy(() -> Version.parse(text))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining("not a version");
    }

    @Test
    @DisplayName("semver 3.3.3: the example's branches, replayed in order")
    void replay() {
        List<Version> taken = new ArrayList<>(List.of(Version.parse("1.0.0")));
        for (String step : List.of(
                "1.0.0 BC 1.1.0",
                "1.1.0 BC 1.2.0",
                "1.2.0 NBC 2.0.0",
                "1.2.0 BC 1.3.0",
                "1.1.0 BC 1.1.1_compatible",
                "2.0.0 NBC 3.0.0",
                "1.3.0 NBC 1.3.1_non_compatible",
                "1.2.0 NBC 1.2.1_non_compatible",
                "1.1.1_compatible NBC 1.1.2_non_compatible",
                "1.3.0 BC 1.4.0",
                "3.0.0 BC 3.1.0",
                "1.2.1_non_compatible BC 1.2.2_non_compatible")) {
            String[] words = step.split(" ");
            Grade grade = words[1].equals("BC") ? Grade.BACKWARDS_COMPATIBLE : Grade.NON_BACKWARDS_COMPATIBLE;
            assertThat(Version.parse(words[0]).next(grade, taken)).as(step).contains(Version.parse(words[2]));
            taken.add(Version.parse(words[2]));
        }
    }

    @ParameterizedTest(name = "semver 3.4: {0}, changed {1} with {2} taken, becomes {3}")
    @CsvSource({
        "1.2.3, EDITORIAL, 9.0.0, 1.2.4",
        "1.2.3_compatible, EDITORIAL, 9.0.0, 1.2.4_compatible",
        "1.2.3_compatible, BACKWARDS_COMPATIBLE, 9.0.0, 1.2.4_compatible",
        "0.1.0, NON_BACKWARDS_COMPATIBLE, 9.0.0, 0.2.0",
        "2.0.0-draft-foo-08, NON_BACKWARDS_COMPATIBLE, 2.0.0-draft-foo-09, 2.0.0-draft-foo-10",
        "1.2.2, NON_BACKWARDS_COMPATIBLE, 2.0.0 1.2.3,",
        "1.2.2147483647, EDITORIAL, 9.0.0,"
    })
    void next(String base, Grade grade, String taken, String expected) {
        assertThat(Version.parse(base)
                        .next(
                                grade,
                                Stream.of(taken.split(" ")).map(Version::parse).toList())
                        .map(Version::toString))
                .isEqualTo(Optional.ofNullable(expected));
    }

    @Property(seed = "8366", tries = 2000)
    void whateverParsesPrintsAsItWasAndMayBeFollowedByItsSuccessor(
            @ForAll("nearVersions") String text, @ForAll Grade grade) {
        Optional<Version> version = Version.tryParse(text);
        assertThat(version.map(Version::toString).orElse(text.replaceFirst("\\+.*", "")))
                .isEqualTo(text.replaceFirst("\\+.*", ""));
        version.ifPresent(base -> base.next(grade, List.of(base)).ifPresent(next -> {
            assertThat(next.mayFollow(base, grade)).isTrue();
            assertThat(Version.parse(next.toString())).isEqualTo(next).isNotEqualTo(base);
        }));
    }

    @Provide
    Arbitrary<String> nearVersions() {
        Arbitrary<String> numbers = Arbitraries.of("0", "1", "7", "10", "01", "2147483647", "99999999999")
                .list()
                .ofSize(3)
                .map(parts -> String.join(".", parts));
        Arbitrary<String> tails = Arbitraries.of("_compatible", "_non_compatible", "-rc.1", "-09", "+b", ".", "-", "é")
                .list()
                .ofMaxSize(2)
                .map(parts -> String.join("", parts));
        return Combinators.combine(numbers, tails).as(String::concat);
    }
}
