package org.vouchsafe.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.testing.Outside;

/** A server that the packaged masa command runs, as a process of its own. */
final class MasaProcess implements AutoCloseable {
    static final Path BUILD = Outside.checkout().resolve("cli/target");
    static final Path LAUNCHER = BUILD.resolve("vouchsafe/vouchsafe/bin/masa");

    private static final String READY = "listening on ";

    private final Process process;
    private final URI url;
    private final Path errors;

    /** Runs the command in a folder, and waits until it listens. Its standard error is kept in that folder. */
    MasaProcess(Path launcher, Path folder, String... arguments) throws IOException {
        this(launcher, folder, Map.of(), arguments);
    }

    /** The same, with more variables in its environment. */
    MasaProcess(Path launcher, Path folder, Map<String, String> environment, String... arguments) throws IOException {
        errors = Files.createTempFile(folder, "masa", ".err");
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(launcher.toString()), Stream.of(arguments))
                        .toList())
                .directory(folder.toFile())
                .redirectError(errors.toFile());
        builder.environment().put("MASA_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
        builder.environment().putAll(environment);
        process = builder.start();
        String line = CompletableFuture.supplyAsync(
                        () -> process.inputReader().lines().findFirst().orElse(""))
                .completeOnTimeout("", 2, TimeUnit.MINUTES)
                .join();
        if (!line.startsWith(READY)) {
            // One that has closed its output is ending by itself.
            process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join();
            throw new AssertionError(
                    "the server did not start, and has status " + kill() + ": " + line + Files.readString(errors));
        }
        url = URI.create(line.substring(READY.length()));
    }

    URI url() {
        return url;
    }

    /** The next of its other addresses, in the order in which it prints them. */
    URI nextAddress() throws IOException {
        return URI.create(process.inputReader().readLine().substring(READY.length()));
    }

    long pid() {
        return process.pid();
    }

    /** Its standard error so far. */
    String log() {
        return new String(LocalFiles.read(errors, 64 << 20).toArray(), UTF_8);
    }

    /** Sends SIGTERM, and gives the exit status. */
    int stop() {
        process.destroy();
        return status();
    }

    /** Sends SIGKILL, and gives the exit status. */
    int kill() {
        process.destroyForcibly();
        return status();
    }

    @Override
    public void close() {
        kill();
    }

    /** Waits for it to end. */
    int status() {
        return process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
    }
}
