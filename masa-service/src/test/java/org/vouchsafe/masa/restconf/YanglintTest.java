package org.vouchsafe.masa.restconf;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** No package has the three drafts that our module imports, so the few definitions that it uses are declared here. */
class YanglintTest extends WithRestconf {
    private static final Path STANDARD = Path.of("/usr/share/yang/modules/libyang");

    @TempDir
    Path folder;

    @BeforeEach
    void fetchOurModuleAndDeclareItsImports() throws IOException {
        Outside.program("yanglint");
        Outside.require(Files.isDirectory(STANDARD), "libyang's own modules are not in " + STANDARD);
        URI location = URI.create(
                text(MODULES + "/module=vouchsafe,2026-12-20/schema", JSON).split("\"", -1)[3]);
        Files.write(
                folder.resolve("vouchsafe.yang"),
                masa.send(request("", auditor).uri(location)).body().toArray());
        declare(
                "ietf-yang-revisions",
                "extension label { argument a; } extension revision-label-scheme { argument a; }");
        declare("ietf-yang-semver", "identity yang-semver;");
        declare(
                "ietf-yang-unknown-bit-types",
                IntStream.range(0, 64)
                        .mapToObj(bit -> "bit unknown-" + bit + ";")
                        .collect(joining(" ", "typedef unknown-bits { type bits {", "} }")));
    }

    @Test
    void ourModuleIsValid() {
        ProgramRun run = yanglint("-f", "tree", "vouchsafe.yang").succeeded();

        assertThat(run.out()).contains("trust-anchor* [use holder sha256]");
        assertThat(run.err()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({JSON + ", reply.json", XML + ", reply.xml"})
    void ourRepliesAreValidAndADamagedOneIsNot(String type, String file) throws IOException {
        List<String> replies =
                Stream.of(LIBRARY, MODULES, STATE).map(path -> text(path, type)).toList();
        String whole = type.equals(XML)
                ? String.join("", replies)
                : replies.stream()
                        .map(reply -> reply.substring(1, reply.length() - 1))
                        .collect(joining(",", "{", "}"));
        assertThat(whole).contains("unknown-10", "stranger");

        Files.writeString(folder.resolve(file), whole);
        assertThat(yanglint("-y", "-t", "data", "vouchsafe.yang", file)
                        .succeeded()
                        .err())
                .isEmpty();
        Files.writeString(folder.resolve(file), whole.replace("unknown-10", "unknown-64"));
        assertThat(yanglint("-y", "-t", "data", "vouchsafe.yang", file).err()).contains("unknown-64");
    }

    private void declare(String name, String body) throws IOException {
        Files.writeString(
                folder.resolve(name + ".yang"),
                "module %s { yang-version 1.1; namespace \"urn:test:%s\"; prefix p; %s }".formatted(name, name, body));
    }

    private ProgramRun yanglint(String... arguments) {
        return ProgramRun.of(
                folder,
                Stream.concat(Stream.of(Outside.program("yanglint"), "-p", STANDARD.toString()), Stream.of(arguments))
                        .toArray(String[]::new));
    }
}
