package org.vouchsafe.cli.shell;

import java.io.PrintWriter;
import java.time.Duration;

/** A bar on standard error, drawn only for a person at a terminal. */
public final class Progress implements AutoCloseable {
    private static final int WIDTH = 30;

    private final PrintWriter err;
    private final String what;
    private final long total;
    /** Java cannot tell whether standard error is a terminal, so the launcher tells it. */
    private final boolean shown = Boolean.getBoolean("vouchsafe.terminal");

    private long done;
    private long drawnAt;

    public Progress(PrintWriter err, String what, long total) {
        this.err = err;
        this.what = what;
        this.total = Math.max(1, total);
        advance(0);
    }

    public synchronized void advance(long steps) {
        done += steps;
        if (shown
                && (drawnAt == 0
                        || System.nanoTime() - drawnAt > Duration.ofMillis(100).toNanos())) {
            drawnAt = System.nanoTime();
            int filled = (int) (Math.min(done, total) * WIDTH / total);
            err.print("\r[" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] " + done + "/" + total + " " + what);
            err.flush();
        }
    }

    @Override
    public synchronized void close() {
        if (shown) {
            err.print("\r\033[K");
            err.flush();
        }
    }
}
