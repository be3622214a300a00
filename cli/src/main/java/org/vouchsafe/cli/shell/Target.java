package org.vouchsafe.cli.shell;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.node.RunFile;
import org.vouchsafe.server.node.Service;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which server a command is for, and how its results are printed. */
public final class Target {
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(30);

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "The server's data directory on this machine, such as ./data. The server may be running"
                    + " or stopped. Give either --dir or --url.")
    Optional<Path> dir = Optional.empty();

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The URL of a remote server, such as https://masa.example.com:9443. The API token comes"
                    + " from --token, --token-file or MASA_TOKEN.")
    Optional<String> url = Optional.empty();

    @Mixin
    Remote remote;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    /** The two kinds of server. */
    public enum Kind {
        MASA(Masa.SETTINGS, "masa serve", home -> Masa.open(home, ServeOptions.NONE)),
        REGISTRAR(
                Registrar.SETTINGS,
                "masa registrar serve",
                home -> Registrar.open(home, ServeOptions.NONE, RegistrarOptions.NONE));

        private final String settings;
        private final String command;

        @SuppressWarnings("ImmutableEnumChecker") // The lambdas above hold no state.
        private final Function<Home, Service> opener;

        Kind(String settings, String command, Function<Home, Service> opener) {
            this.settings = settings;
            this.command = command;
            this.opener = opener;
        }
    }

    public Optional<Path> dir() {
        return dir;
    }

    public Optional<URI> url() {
        return url.map(Values::httpsUrl);
    }

    public Printer printer() {
        return new Printer(spec.commandLine().getOut(), spec.commandLine().getErr(), json);
    }

    /** Runs the work against a MASA's API, and returns the exit status for success. */
    public int masa(BiConsumer<ApiClient, Printer> work) {
        return on(Kind.MASA, false, work);
    }

    /**
     * Like {@link #masa}, but first initializes a new data directory, so that a MASA can be used without ever running
     * {@code masa serve}.
     */
    public int masaEvenIfNew(BiConsumer<ApiClient, Printer> work) {
        return on(Kind.MASA, true, work);
    }

    public int registrar(BiConsumer<ApiClient, Printer> work) {
        return on(Kind.REGISTRAR, false, work);
    }

    /** For commands that work with both a MASA and a registrar. */
    public int either(BiConsumer<ApiClient, Printer> work) {
        return on(
                dir.filter(folder -> Files.exists(folder.resolve(Registrar.SETTINGS)))
                                .isPresent()
                        ? Kind.REGISTRAR
                        : Kind.MASA,
                false,
                work);
    }

    /** The TLS context for the server at --url. It needs no token. */
    public SSLContext tls() {
        return remote.tls();
    }

    private int on(Kind kind, boolean mayCreate, BiConsumer<ApiClient, Printer> work) {
        if (dir.isPresent() == url.isPresent()) {
            throw new ParameterException(
                    spec.commandLine(),
                    "give either --dir (a server's data directory on this machine) or --url (a remote server)");
        }
        Logging.errorsOnly();
        if (url.isPresent()) {
            work.accept(remote.at(url.get()), printer());
            return Shell.DONE;
        }
        Path folder = dir.orElseThrow();
        if (!Files.exists(folder.resolve(kind.settings))) {
            if (!mayCreate || Files.exists(folder.resolve(Registrar.SETTINGS))) {
                throw new MalformedException(folder + " has no " + kind.settings
                        + ". Check --dir, or initialize the data directory with `" + kind.command + "`");
            }
            printer().note("Setting up a new MASA in " + folder);
        }
        inFolder(folder, kind, api -> work.accept(api, printer()));
        return Shell.DONE;
    }

    /**
     * If the data directory is locked, the holder is either a server, which has written its run file or soon will, or
     * another command, which will soon finish. So it is worth waiting.
     */
    private static void inFolder(Path folder, Kind kind, Consumer<ApiClient> work) {
        for (long start = System.nanoTime();
                System.nanoTime() - start < LOCK_TIMEOUT.toNanos();
                LockSupport.parkNanos(100_000_000)) {
            Optional<Home> home = Home.tryTake(folder);
            if (home.isPresent()) {
                try (Service service = kind.opener.apply(home.get())) {
                    work.accept(service.api());
                }
                return;
            }
            Optional<ApiClient> running = RunFile.client(folder);
            if (running.isPresent()) {
                work.accept(running.get());
                return;
            }
        }
        throw new UnavailableException(
                folder + " is in use by another command. Try again when that command has finished");
    }
}
