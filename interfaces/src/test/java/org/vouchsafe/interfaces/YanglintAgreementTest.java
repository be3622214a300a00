package org.vouchsafe.interfaces;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.testing.InterfaceModules;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** For a longer run, set {@code -Dvouchsafe.mutations} to more than its default. */
class YanglintAgreementTest {
    private static final int MUTATIONS = Integer.getInteger("vouchsafe.mutations", 60);

    /** yanglint 2.1.30 crashes on a dot1q-vlan that holds no value, and so gives no verdict on one. */
    private static final int SEGMENTATION_FAULT = 139;

    /** Rules that the modules state in words alone, and an encapsulation that says nothing. */
    private static final Pattern STRICTER = Pattern.compile(
            "in ascending order|greater than reuse|form a cycle|flexible/match: this node needs one of");

    @TempDir
    Path folder;

    @BeforeEach
    void needYanglintAndTheModules() {
        Outside.program("yanglint");
        InterfaceModules.folder();
    }

    @ParameterizedTest
    @ValueSource(strings = {"json", "xml"})
    void aMutatedFileGetsTheSameVerdict(String encoding) {
        Mutator mutator = new Mutator(8343);
        List<Bytes> files = IntStream.range(0, MUTATIONS)
                .mapToObj(i -> Samples.GOOD.get(i % Samples.GOOD.size()))
                .map(good -> encoding.equals("xml") ? mutator.xml(good) : mutator.json(good))
                .distinct()
                .toList();

        assertThat(files.parallelStream()
                        .flatMap(file -> disagreement(file).stream())
                        .toList())
                .isEmpty();
        assertThat(files.stream().filter(file -> refusal(file).isEmpty()).count())
                .as("files accepted")
                .isBetween(files.size() / 10L, files.size() * 7 / 10L);
    }

    @Test
    void yanglintReadsWhatWeWriteAndWeReadWhatItWrites() {
        Samples.GOOD.parallelStream().map(InterfaceConfig::read).forEach(config -> {
            String xml = InterfaceModules.yanglint(folder, config.json().text(), "-t", "config", "-f", "xml")
                    .succeeded()
                    .out();
            String json = InterfaceModules.yanglint(folder, config.xml().text(), "-t", "config", "-f", "json")
                    .succeeded()
                    .out();

            assertThat(InterfaceConfig.read(Bytes.utf8(xml)).json().text())
                    .isEqualTo(config.json().text());
            assertThat(InterfaceConfig.read(Bytes.utf8(json)).json().text())
                    .isEqualTo(config.json().text());
        });
    }

    @Test
    void everyInterfaceTypeOfIanaIsKnown() throws IOException {
        String module = Files.readString(InterfaceModules.folder().resolve("iana-if-type@2023-01-26.yang"));
        List<String> types = Pattern.compile("(?m)^\\s*identity (\\S+) \\{")
                .matcher(module)
                .results()
                .map(match -> match.group(1))
                .toList();

        assertThat(types)
                .hasSizeGreaterThan(290)
                .allSatisfy(type -> assertThat(refusal(Samples.file("{'name':'x','type':'iana:" + type + "'}"))
                                .orElse(""))
                        .doesNotContain("is not an interface type"));
    }

    private Optional<String> disagreement(Bytes file) {
        Optional<String> ours = refusal(file);
        ProgramRun theirs = InterfaceModules.yanglint(folder, file.text(), "-t", "config");
        boolean agreed;
        if (theirs.status() == SEGMENTATION_FAULT) {
            agreed = ours.filter(reason -> reason.contains("dot1q-vlan")).isPresent();
        } else if (theirs.status() == 0) {
            agreed = ours.map(reason -> STRICTER.matcher(reason).find()).orElse(true);
        } else {
            agreed = ours.isPresent();
        }
        return agreed
                ? Optional.empty()
                : Optional.of("%s%nwe: %s%nyanglint: %s%n".formatted(file.text(), ours.orElse("valid"), theirs));
    }

    private static Optional<String> refusal(Bytes file) {
        try {
            InterfaceConfig.read(file);
            return Optional.empty();
        } catch (MalformedException e) {
            return Optional.of(e.getMessage());
        }
    }
}
