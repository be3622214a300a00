package org.vouchsafe.e2e;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.vouchsafe.cli.MasaCommand;
import org.vouchsafe.testing.ProgramRun;

/** Runs the masa command within the test's own process, where that is not what is tested. */
final class Operator {
    private Operator() {}

    /** The output of a command that has to succeed. Words are split at spaces, and one that starts with @ is a file in the folder. */
    static String masa(Path folder, String command) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of(command.split(" "))
                .map(word ->
                        word.startsWith("@") ? folder.resolve(word.substring(1)).toString() : word)
                .toArray(String[]::new);
        int status = MasaCommand.run(new PrintWriter(out), new PrintWriter(err), words);
        return new ProgramRun(status, out.toString(), err.toString())
                .succeeded()
                .out();
    }
}
