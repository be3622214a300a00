package org.vouchsafe.cli.shell;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;

/** One line an event, on standard error. {@code MASA_LOG=debug} shows more, libraries' events included. */
public final class Logging {
    /** The logging framework holds its loggers weakly, and would forget their levels. */
    private static final List<Logger> TUNED = new ArrayList<>();

    private Logging() {}

    public static void toStandardError() {
        boolean debug = "debug".equalsIgnoreCase(System.getenv("MASA_LOG"));
        LogManager.getLogManager().reset();
        Handler handler = new ConsoleHandler();
        handler.setLevel(Level.ALL);
        handler.setFormatter(new Lines());
        Logger.getLogger("").addHandler(handler);
        tune("", debug ? Level.INFO : Level.SEVERE);
        tune("org.vouchsafe", debug ? Level.FINE : Level.INFO);
        // A stranger's failed handshake or broken request is not our error.
        tune("org.glassfish", debug ? Level.INFO : Level.OFF);
    }

    /** Silences all but errors, for commands that run servers only to show something else. */
    public static void errorsOnly() {
        if (System.getenv("MASA_LOG") == null) {
            tune("org.vouchsafe", Level.SEVERE);
        }
    }

    private static synchronized void tune(String name, Level level) {
        Logger logger = Logger.getLogger(name);
        logger.setLevel(level);
        TUNED.add(logger);
    }

    private static final class Lines extends Formatter {
        @Override
        public String format(LogRecord event) {
            String causes = Stream.iterate(event.getThrown(), Objects::nonNull, Throwable::getCause)
                    .limit(8)
                    .map(cause -> ": "
                            + requireNonNullElse(
                                    cause.getMessage(), cause.getClass().getSimpleName()))
                    .collect(joining());
            return event.getInstant().truncatedTo(ChronoUnit.SECONDS) + " "
                    + event.getLevel().getName().toLowerCase(Locale.ROOT) + " "
                    + SafeText.of(formatMessage(event) + causes) + "\n";
        }
    }
}
