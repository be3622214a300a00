package org.vouchsafe.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("Exit status: 0 done, 1 refused or failed, 2 bad usage or unreadable input")
class ExitStatusTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"--help", "--version", "inspect --help", "check -h", "serve --help", "demo --help"})
    void helpGoesToStandardOutput(String line) {
        ProgramRun run = masa(List.of(line.split(" "))).succeeded();
        assertThat(run.out()).isNotEmpty();
        assertThat(run.err()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            inspekt                        | inspect
            inspect                        | Missing required parameter
            inspect f --at yesterday       | is not a time like
            inspect no-such-file           | no such file
            inspect .                      | is a directory
            check f                        | --idevid-ca
            serve                          | --dir
            registrar stage A1 --dir none  | give --config
            """)
    void badUsageNamesItsCause(String line, String cause) {
        badInput(masa(List.of(line.split(" "))), cause);
    }

    @Test
    void aWrongServerOptionIsReportedUnderItsOwnName() {
        badInput(masa("serve", "--dir", folder, "--port", 70_000), "masa: --port: ");
    }

    @Test
    void noCommandShowsTheCommands() {
        badInput(masa(), "inspect");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            claim: first                   | products.a.claim: "first" is not one of open, first-claim, owner-only
            alow-logged: true              | products.a.alow-logged: is not known. Did you mean allow-logged?
            formats: [xml]                 | products.a.formats: "xml" is not one of cms, jws, cose
            idevid-cas: absent.pem         | products.a.idevid-cas: cannot read
            """)
    @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aWrongSettingStopsTheStart(String setting, String cause) throws IOException {
        Files.writeString(folder.resolve("masa.yaml"), "products:\n  a:\n    " + setting + "\n");
        badInput(masa("serve", "--dir", folder, "--port", 0), "masa.yaml line 3: " + cause);
    }

    private static void badInput(ProgramRun run, String cause) {
        assertThat(run.status()).as(run.err()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(cause);
    }
}
