package org.vouchsafe.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assertions;

/** How a program ended and what it printed. */
public record ProgramRun(int status, String out, String err) {
    /** Runs a program to its end in a folder, with no input, for at most two minutes. */
    public static ProgramRun of(Path folder, String... command) {
        try {
            Path out = Files.createTempFile("run", ".out");
            Path err = Files.createTempFile("run", ".err");
            Process process = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            try {
                process.getOutputStream().close();
                Assertions.assertTrue(process.waitFor(2, TimeUnit.MINUTES), command[0] + " did not end");
                return new ProgramRun(process.exitValue(), text(out), text(err));
            } finally {
                process.destroyForcibly();
                Files.delete(out);
                Files.delete(err);
            }
        } catch (IOException | InterruptedException e) {
            throw new AssertionError("could not run " + command[0], e);
        }
    }

    /** This run, which has to have ended with status 0. */
    public ProgramRun succeeded() {
        Assertions.assertEquals(0, status, () -> out + err);
        return this;
    }

    private static String text(Path file) throws IOException {
        return new String(Files.readAllBytes(file), UTF_8);
    }
}
