package org.vouchsafe.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("masa completion")
class CompletionCommandTest {
    @TempDir
    Path folder;

    @Test
    void bashCompletesCommandsAndOptions() throws IOException {
        String script = masa("completion", "bash").succeeded().out();
        assertThat(script)
                .as("file names are left to the shell")
                .contains("-o default masa")
                .doesNotContain("+o default");
        Files.writeString(folder.resolve("masa.bash"), script);
        String session = """
                source masa.bash
                tab() {
                  COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*" COMPREPLY=()
                  _complete_masa
                  echo "${COMPREPLY[*]}"
                }
                tab masa doc
                tab masa key rot
                tab masa registrar ca rollover --di
                tab masa completion z
                """;
        assertThat(ProgramRun.of(folder, Outside.program("bash"), "-c", session)
                        .succeeded()
                        .out()
                        .lines())
                .containsExactly("doctor", "rotate", "--dir", "zsh");
    }

    @Test
    void anotherShellIsRefused() {
        ProgramRun run = masa("completion", "fish");
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains("bash or zsh");
    }
}
