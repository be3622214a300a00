package org.vouchsafe.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.file.Path;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

@DisplayName("The guard of commands")
class CommandSurfaceTest {
    private static final SortedSet<String> RELEASED = facts(port()).lines();

    static Stream<Arguments> breaks() {
        return Stream.of(
                arguments(port().names("--port"), "-p takes"),
                arguments(port().type(Path.class), "--port takes Integer"),
                arguments(port().arity("2"), "arity 1"),
                arguments(port().defaultValue("1"), "--port defaults to '9443'"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource
    void breaks(OptionSpec.Builder changed, String line) {
        assertThat(facts(changed).breaksOf(RELEASED)).anyMatch(each -> each.contains(line));
    }

    @Test
    void aNewFlagIsABreakOnlyIfItIsRequired() {
        OptionSpec.Builder host = OptionSpec.builder("--host").type(String.class);

        assertThat(facts(port(), host).breaksOf(RELEASED)).isEmpty();
        assertThat(facts(port(), host.required(true)).breaksOf(RELEASED))
                .containsExactly(
                        "newly required: masa run | requires --host", "newly required: masa serve | requires --host");
    }

    private static OptionSpec.Builder port() {
        return OptionSpec.builder("-p", "--port").type(int.class).defaultValue("9443");
    }

    private static Facts facts(OptionSpec.Builder... options) {
        CommandSpec serve = CommandSpec.create().aliases("run");
        Stream.of(options).forEach(option -> serve.addOption(option.build()));
        return CommandSurface.of(CommandSpec.create().name("masa").addSubcommand("serve", serve));
    }
}
