package org.vouchsafe.masa.console;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.vouchsafe.testing.Eventually;

/** What the servers in this process log while it is open. */
final class LogLines extends Handler implements AutoCloseable {
    private final Logger logger = Logger.getLogger("org.vouchsafe.server");
    private final List<String> lines = new CopyOnWriteArrayList<>();

    LogLines() {
        logger.setUseParentHandlers(false);
        logger.setLevel(Level.INFO);
        logger.addHandler(this);
    }

    /** The first line with this text. A request is logged after its reply has left, so this waits for it. */
    String with(String text) {
        Eventually.holds("the log has " + text, () -> all().contains(text));
        return lines.stream().filter(line -> line.contains(text)).findFirst().orElseThrow();
    }

    String all() {
        return String.join("\n", lines);
    }

    @Override
    public void publish(LogRecord event) {
        lines.add(event.getMessage());
    }

    @Override
    public void flush() {
        // Nothing is buffered.
    }

    @Override
    public void close() {
        logger.removeHandler(this);
        logger.setLevel(null);
        logger.setUseParentHandlers(true);
    }
}
