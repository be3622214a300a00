package org.vouchsafe.e2e.manual;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Scanner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/**
 * Gives each page's commands to bash, in this process's working directory, and saves a transcript for each page. A JVM for
 * every {@code masa} command would take minutes, so {@code masa} is a shell function that asks this process to run it.
 */
final class GuideRunner {
    static final String COMPLETE = "The page is complete.";

    private static final String TRIAL_SETUP = "first-voucher.md";

    /** Sends a call's token and arguments on the original standard output, and reads its status from standard input. */
    private static final String PRELUDE = """
            set -e -o pipefail
            exec 3>&1 4<&0 >"$TRANSCRIPT" 2>&1 </dev/null
            masa() {
              echo "$ masa $*" >&2
              printf '%s\\0' "=$MASA_TOKEN" "$#" "$@" >&3
              read -r status <&4
              cat "$RESULTS/out"
              cat "$RESULTS/err" >&2
              return "$status"
            }
            """;

    private GuideRunner() {}

    static List<Page> pages() throws IOException {
        return Page.all().stream().filter(page -> !page.lines("sh").isEmpty()).toList();
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Path results = Path.of(arguments[0]);
        Page trial = Page.read(Outside.checkout().resolve("docs/guides").resolve(TRIAL_SETUP));
        for (Page page : pages()) {
            ProgramRun.of(Path.of("."), "find", ".", "-mindepth", "1", "-delete")
                    .succeeded();
            String script = PRELUDE
                    + script(trial)
                    + ". \"$CHECKOUT/src/test/resources/manual/given.sh\"\n"
                    + (page.equals(trial) ? "" : script(page))
                    + "echo '" + COMPLETE + "'\n";
            try (Terminals terminals = new Terminals()) {
                run(script, page, results, terminals);
            }
        }
        System.exit(0);
    }

    private static String script(Page page) {
        return page.lines("sh").stream()
                .map(line ->
                        line.replaceFirst("^(.*?)\\s+# (refused|fails).*", "if $1; then exit 1; else [ \\$? = 1 ]; fi"))
                .collect(Collectors.joining("\n", "", "\n"));
    }

    private static void run(String script, Page page, Path results, Terminals terminals)
            throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder("bash", "-c", script);
        builder.environment().put("PAGE", page.name());
        builder.environment().put("CHECKOUT", Outside.checkout().toString());
        builder.environment().put("RESULTS", results.toString());
        builder.environment().put("TRANSCRIPT", results.resolve(page.name()).toString());
        Process bash = builder.start();
        try (Scanner calls = new Scanner(bash.getInputStream(), UTF_8).useDelimiter("\0");
                Writer statuses = bash.outputWriter()) {
            while (calls.hasNext()) {
                ProgramRun run = terminals.masa(nextCall(calls));
                Files.writeString(results.resolve("out"), run.out());
                Files.writeString(results.resolve("err"), run.err());
                statuses.append(run.status() + "\n").flush();
            }
        }
        bash.waitFor();
    }

    /** A process cannot change its own environment, so the shell's {@code MASA_TOKEN} becomes {@code --token}. */
    private static List<String> nextCall(Scanner calls) {
        String token = calls.next().substring(1);
        List<String> words = new ArrayList<>(Stream.generate(calls::next)
                .limit(Integer.parseInt(calls.next()))
                .toList());
        if (!token.isEmpty() && words.stream().anyMatch(word -> word.startsWith("--url"))) {
            words.add("--token=" + token);
        }
        return words;
    }
}
