package org.vouchsafe.cli.yang;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.json;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("masa yang")
class YangCommandsTest {
    private static final String MODULE = """
            module m {
              yang-version 1.1; namespace "urn:m"; prefix m;
              import ietf-yang-structure-ext { prefix sx; }
              import ietf-yang-semver { prefix ysv; }
              %s
              revision 2001-01-01 { ysv:version 1.2.0; }
              sx:structure ticket { leaf serial { type string; description "%s"; } %s }
            }""";

    @TempDir
    Path folder;

    Path older;
    Path newer;

    @BeforeEach
    void twoRevisions() throws IOException {
        older = write("old.yang", MODULE.formatted("", "A serial.", "leaf nonce { type binary; }"));
        newer = write(
                "new.yang",
                MODULE.formatted(
                        "revision 2002-01-01 { ysv:version 1.3.0; }", "The serial.", "leaf url { type string; }"));
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void aBreakingChangeExitsOneWithItsPathRuleAndNextVersion() {
        ProgramRun run = masa("yang", "compare", older, newer);
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out())
                .containsPattern("/m:ticket/nonce +removed +leaf removed")
                .contains("RFC 7950 section 11", "1.3.0 after 1.2.0 understates")
                .endsWith("Verdict: non-backwards-compatible\nNext version: 2.0.0, after 1.2.0\n");
    }

    @Test
    void aPledgeThatUsesOtherLeavesIsSafeButIsWarnedOfAdditions() {
        ProgramRun run = masa(
                "yang",
                "compare",
                older,
                newer,
                "--leaves",
                "serial",
                "--trust-descriptions",
                "--taken",
                "2.0.0",
                "--json");
        Item.Members report = json(run.succeeded());
        assertThat(report.require("verdict")).isEqualTo(Item.of("editorial"));
        assertThat(report.require("next-version")).isEqualTo(Item.of("1.2.1_non_compatible"));
        assertThat(report.require("strict-pledge-rejects").asArray("rejects"))
                .extracting(change -> change.asMembers("change").require("path"))
                .containsExactly(Item.of("/m:ticket/url"));
    }

    @Test
    void aMovedSidBreaks() throws IOException {
        String sids =
                "{\"module-name\":\"m\",\"items\":[{\"namespace\":\"data\",\"identifier\":\"/m:ticket\",\"sid\":%d}]}";
        ProgramRun run = masa(
                "yang",
                "compare",
                older,
                older,
                "--from",
                "3.0.0",
                "--sids",
                write("a.sid", sids.formatted(7)),
                write("b.sid", sids.formatted(8)));
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).contains("SID 7 is now 8", "Next version: 3.0.1");
    }

    @Test
    void checkExitsOneOnAnErrorAndKeepsTheModulesTextHarmless() throws IOException {
        assertThat(masa("yang", "check", newer).succeeded().out())
                .isEqualTo("m@2002-01-01 (1.3.0): 0 errors, 0 warnings\n");
        Path faulty =
                write("faulty.yang", MODULE.formatted("revision 2002-01-01 { ysv:version '\u202e1.3'; }", "", ""));
        ProgramRun run = masa("yang", "check", faulty);
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.out()).contains("faulty.yang:5: error: the label").doesNotContain("\u202e");
        assertThat(json(masa("yang", "check", faulty, "--json")).require("passed"))
                .isEqualTo(Item.of(false));
    }

    @Test
    void unreadableInputExitsTwo() throws IOException {
        Map<List<Object>, String> faults = Map.of(
                List.of("check", folder.resolve("absent.yang")), "no such file",
                List.of("check", folder), "is a directory",
                List.of("check", write("empty.yang", "")), "is empty",
                List.of("check", older, "--path", older), "is not a directory",
                List.of("compare", older, folder.resolve("no/such.yang")), "no such file",
                List.of("compare", older, newer, "--leaves", "cereal"), "no node \"cereal\"",
                List.of("compare", older, newer, "--taken", "2.0"), "is not a version",
                List.of("compare", older, newer, "--sids", older, newer), "JSON is malformed");
        faults.forEach((arguments, message) -> {
            ProgramRun run = masa("yang", arguments);
            assertThat(run).extracting(ProgramRun::status, ProgramRun::out).containsExactly(2, "");
            assertThat(run.err()).contains(message);
        });
    }
}
