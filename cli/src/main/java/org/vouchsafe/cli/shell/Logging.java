package org.vouchsafe.cli.shell;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.slf4j.MDC;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * Logs one line per event to standard error: as text at a terminal and otherwise as JSON, unless {@code
 * MASA_LOG_FORMAT} specifies the format. {@code MASA_LOG=debug} shows more, including the events of libraries.
 */
public final class Logging {
    /** The logging framework holds its loggers weakly, and would forget their levels. */
    private static final List<Logger> TUNED = new CopyOnWriteArrayList<>();

    private Logging() {}

    /** Takes effect when something first logs, which a short command may never do. */
    public static void toStandardError() {
        System.setProperty("java.util.logging.config.class", Setup.class.getName());
    }

    /** The logging framework instantiates this class when it starts. */
    public static final class Setup {
        public Setup() {
            configure();
        }
    }

    private static void configure() {
        boolean debug = "debug".equalsIgnoreCase(System.getenv("MASA_LOG"));

        Handler handler = new ConsoleHandler();
        handler.setLevel(Level.ALL);
        String format = System.getenv()
                .getOrDefault("MASA_LOG_FORMAT", Boolean.getBoolean("vouchsafe.terminal") ? "text" : "json");
        handler.setFormatter(new Lines(format.equals("json")));
        Logger.getLogger("").addHandler(handler);
        tune("", debug ? Level.INFO : Level.SEVERE);
        tune("org.vouchsafe", debug ? Level.FINE : Level.INFO);
        // A client's failed handshake or malformed request is not a server error.
        tune("org.glassfish", debug ? Level.INFO : Level.OFF);
        // The YANG parser logs each error that it also throws.
        tune("org.opendaylight", debug ? Level.INFO : Level.OFF);
    }

    /** Silences all but errors, for commands that run servers only to show something else. */
    public static void errorsOnly() {
        if (System.getenv("MASA_LOG") == null) {
            tune("org.vouchsafe", Level.SEVERE);
        }
    }

    private static void tune(String name, Level level) {
        Logger logger = Logger.getLogger(name);
        logger.setLevel(level);
        TUNED.add(logger);
    }

    private static final class Lines extends Formatter {
        private final boolean json;

        Lines(boolean json) {
            this.json = json;
        }

        @Override
        public String format(LogRecord event) {
            String causes = Stream.iterate(event.getThrown(), Objects::nonNull, Throwable::getCause)
                    .limit(8)
                    .map(cause -> ": "
                            + requireNonNullElse(
                                    cause.getMessage(), cause.getClass().getSimpleName()))
                    .collect(joining());
            String message = SafeText.of(formatMessage(event) + causes);
            String level = event.getLevel().equals(Level.SEVERE)
                    ? "error"
                    : event.getLevel().getName().toLowerCase(Locale.ROOT);
            Optional<String> request = Optional.ofNullable(MDC.get("request-id"));
            Instant time = event.getInstant().truncatedTo(ChronoUnit.MILLIS);
            if (json) {
                JsonBuilder line = new JsonBuilder()
                        .put("time", time.toString())
                        .put("level", level)
                        .put("request-id", request)
                        .put("message", message);
                return Json.write(line.item()).text() + "\n";
            }
            return time + " " + level + request.map(id -> " [" + id + "]").orElse("") + " " + message + "\n";
        }
    }
}
