package org.vouchsafe.cli.bench;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.masa.keys.Roots;

/** A MASA with default settings and a 256 MB heap, in a separate process and a temporary directory. */
final class ScratchMasa implements AutoCloseable {
    private static final String READY = "listening on ";

    private final Path folder = Folders.scratch();
    private final Process process;
    private final URI url;

    ScratchMasa(Cert idevidCa) {
        KeyFiles.write(List.of(idevidCa), folder.resolve("ca.pem"));
        try {
            List<String> command = new ArrayList<>(List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString()));
            // The launcher gives this command the same options as it would a server.
            ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                    .filter(option -> option.matches("-XX:.*|-Dvouchsafe\\..*"))
                    .forEach(command::add);
            command.addAll(
                    List.of("-Xmx256m", "-cp", System.getProperty("java.class.path"), "org.vouchsafe.cli.MasaCommand"));
            command.addAll(List.of(
                    "serve",
                    "--dir",
                    folder.resolve("masa").toString(),
                    "--port",
                    "0",
                    "--idevid-ca",
                    folder.resolve("ca.pem").toString()));
            process = new ProcessBuilder(command)
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            Runtime.getRuntime().addShutdownHook(new Thread(this::close));
            String line = requireNonNullElse(process.inputReader().readLine(), "");
            if (!line.startsWith(READY)) {
                throw new IOException("the server did not start");
            }
            url = URI.create(line.substring(READY.length()));
        } catch (IOException e) {
            throw new UnavailableException("cannot run a MASA: " + e.getMessage(), e);
        }
    }

    URI url() {
        return url;
    }

    List<Cert> anchors() {
        return KeyFiles.certificates(folder.resolve("masa").resolve(Roots.ANCHORS));
    }

    List<Cert> voucherAnchors() {
        return KeyFiles.certificates(folder.resolve("masa").resolve(Roots.VOUCHER_ANCHOR));
    }

    @Override
    public synchronized void close() {
        process.destroyForcibly().onExit().join();
        if (Files.exists(folder)) {
            Folders.delete(folder);
        }
    }
}
