package org.vouchsafe.e2e.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.cli.MasaCommand;
import org.vouchsafe.testing.Outside;

/** What can be checked by reading the manual. {@link GuidesTest} runs its commands. */
class ManualTest {
    private static final Map<List<String>, String> HELP = new HashMap<>();

    @ParameterizedTest
    @MethodSource("org.vouchsafe.e2e.manual.Page#all")
    void everyLinkLeadsToAFileAndAHeading(Page page) {
        for (String link : found("]\\((?!https?:)([^)]*)\\)", page.prose())) {
            String[] parts = link.split("#", 2);
            Path target = parts[0].isEmpty() ? page.file() : page.file().resolveSibling(parts[0]);
            assertThat(target).as("%s links to %s", page, link).exists();
            if (parts.length == 2) {
                assertThat(Page.read(target).anchors())
                        .as("%s links to %s", page, link)
                        .contains(parts[1]);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.e2e.manual.Page#all")
    void everyCommandAndOptionThatItMentionsExists(Page page) {
        Stream<String> inBlocks = page.lines("shell").stream()
                .flatMap(line -> found("(?<!--name )(?<![^ (/])(?<!exec )masa ([^#|>)]*)", line).stream());
        Stream.concat(inBlocks, found("`masa ([^`]*)`", page.prose()).stream())
                .forEach(command -> requireKnown(page, List.of(command.strip().split("\\s+"))));
    }

    @Test
    void theReadmeListsEveryPage() throws IOException {
        Path root = Outside.checkout();
        assertThat(Page.read(root.resolve("README.md")).text())
                .contains(Page.all().stream()
                        .skip(1)
                        .map(page -> "(" + root.relativize(page.file()) + ")")
                        .toList());
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.e2e.manual.Page#all")
    void itNamesNoTestClass(Page page) {
        assertThat(found("\\b([A-Z]\\w+Test)\\b", page.prose())).isEmpty();
    }

    private static void requireKnown(Page page, List<String> words) {
        List<String> command = new ArrayList<>();
        for (String word : words) {
            if (!word.matches("[a-z][a-z-]*") || !help(command).contains("\nCommands:")) {
                break;
            }
            assertThat(help(command)).as("%s: masa %s", page, words).containsPattern("(?m)^  " + word + "[ ,]");
            command.add(word);
        }
        for (String option : found("(?<!\\S)(--[a-z][a-z0-9-]*)", String.join(" ", words))) {
            assertThat(help(command)).as("%s: masa %s", page, words).containsPattern(option + "(?![a-z-])");
        }
    }

    private static String help(List<String> command) {
        return HELP.computeIfAbsent(List.copyOf(command), words -> {
            StringWriter out = new StringWriter();
            String[] arguments =
                    Stream.concat(words.stream(), Stream.of("--help")).toArray(String[]::new);
            MasaCommand.run(new PrintWriter(out), new PrintWriter(out), arguments);
            return out.toString().replace("--[no-]", "--no-");
        });
    }

    private static List<String> found(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
    }
}
