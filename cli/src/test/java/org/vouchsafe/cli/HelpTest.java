package org.vouchsafe.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.internal.Folders;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

class HelpTest {
    @Test
    @DisplayName("the text that masa --help prints at once is what picocli would print")
    void current() {
        assertThat(Folders.resource(MasaCommand.class, MasaCommand.HELP).text())
                .as("put the expected text in " + MasaCommand.HELP)
                .isEqualToNormalizingNewlines(
                        Commands.masa("--help").succeeded().out());
    }

    @Test
    void everyCommandAndArgumentIsDescribed() throws ReflectiveOperationException {
        Method command = MasaCommand.class.getDeclaredMethod("command", String.class);
        Field names = MasaCommand.class.getDeclaredField("COMMANDS");
        command.setAccessible(true);
        names.setAccessible(true);
        for (Object name : (List<?>) names.get(null)) {
            assertDescribed(new CommandLine(command.invoke(null, name))
                    .setCommandName((String) name)
                    .getCommandSpec());
        }
    }

    private static void assertDescribed(CommandSpec command) {
        assertThat(command.usageMessage().description())
                .as(command.qualifiedName())
                .isNotEmpty();
        for (ArgSpec argument : command.args()) {
            String where = command.qualifiedName() + ": " + argument;
            assertThat(String.join(" ", argument.description())).as(where).contains(" ");
            assertThat(argument.paramLabel()).as(where).matches("N|.{2,}");
        }
        command.subcommands().values().forEach(below -> assertDescribed(below.getCommandSpec()));
    }
}
