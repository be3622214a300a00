package org.vouchsafe.cli.serve;

import java.net.URI;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.IntSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.cli.shell.Action;
import org.vouchsafe.cli.shell.Shell;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.Providers;
import org.vouchsafe.server.CaCertificates;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.node.Service;
import picocli.CommandLine.Option;

/** The shared options and logic for running a MASA or a registrar until it is stopped. */
public abstract class Serving extends Action {
    private static final Logger LOG = LoggerFactory.getLogger(Serving.class);

    @Option(
            names = "--dir",
            required = true,
            paramLabel = "DIR",
            description = "The server's data directory, such as ./data. The first run creates it, with the"
                    + " settings, keys and database.")
    Path dir;

    @Option(
            names = "--host",
            paramLabel = "HOST",
            description = "The address to listen on, such as 0.0.0.0. Default: the setting listen.host, or 127.0.0.1.")
    Optional<String> host = Optional.empty();

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "The HTTPS port, or 0 for any free port. Default: the setting listen.port, or 9443 for a"
                    + " MASA and 8443 for a registrar.")
    Optional<Integer> port = Optional.empty();

    @Option(
            names = "--idevid-ca",
            paramLabel = "FILE",
            description = "The certificate of a manufacturer's CA whose device certificates (IDevIDs) are trusted,"
                    + " such as maker-ca.pem. It is remembered for later runs. Repeatable.")
    List<Path> idevidCas = new ArrayList<>();

    @Option(
            names = "--db",
            paramLabel = "JDBC_URL",
            description = "The database, such as jdbc:postgresql://db.example.com/masa. It is remembered for later"
                    + " runs. Default: the setting database, or embedded H2.")
    Optional<String> database = Optional.empty();

    /** Blocks until the JVM is asked to exit or this thread is interrupted. Either one closes the service. */
    public static void untilStopped(AutoCloseable running) {
        Thread hook = closeAtExit(running, () -> Shell.DONE);
        try {
            new Semaphore(0).acquire();
        } catch (InterruptedException stop) {
            closeNow(running, hook);
        }
    }

    /** For a command that runs inside another program, whose JVM goes on. */
    private static void closeNow(AutoCloseable running, Thread hook) {
        Runtime.getRuntime().removeShutdownHook(hook);
        try {
            running.close();
        } catch (Exception e) {
            throw new IllegalStateException("the server did not stop cleanly", e);
        }
    }

    private static Thread closeAtExit(AutoCloseable running, IntSupplier status) {
        Thread hook = new Thread(() -> {
            try {
                running.close();
                // A clean shutdown counts as success. Without halt, the exit status would report the signal.
                Runtime.getRuntime().halt(status.getAsInt());
            } catch (Exception e) {
                Runtime.getRuntime().halt(Shell.FAILED);
            }
        });
        Runtime.getRuntime().addShutdownHook(hook);
        return hook;
    }

    protected final int serve(BiFunction<Home, ServeOptions, Service> opener) {
        Routes.preload();
        ServeOptions options = new ServeOptions(
                host, port, database, CaCertificates.only(KeyFiles.certificates(idevidCas)), InstantSource.system());
        Providers.installNativeForTls();
        Providers.nativeFault().ifPresent(LOG::warn);
        Home home = Home.take(dir);
        Service service = opener.apply(home, options);
        URI url = home.occupy(service::listen);
        // Whoever waits for the next line may send SIGTERM at once, so the hook comes first.
        AtomicInteger status = new AtomicInteger(Shell.DONE);
        Thread hook = closeAtExit(service, status::get);
        out().println("listening on " + url);
        service.otherAddresses().forEach(address -> out().println("listening on " + address));
        LOG.info("the console and the admin API are at {}", service.console());

        try {
            LOG.error("{}. Exiting so that the server can be restarted", home.awaitRestart());
        } catch (InterruptedException stop) {
            closeNow(service, hook);
            return Shell.DONE;
        }
        status.set(Shell.FAILED);
        return Shell.FAILED;
    }
}
