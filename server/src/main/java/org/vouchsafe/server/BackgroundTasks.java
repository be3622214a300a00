package org.vouchsafe.server;

import java.time.Duration;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.internal.Threads;

/**
 * Runs periodic work off the request path. A task that keeps failing is logged once, and is retried at each interval.
 */
public final class BackgroundTasks implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BackgroundTasks.class);

    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(0, Threads.named("background"));

    @SuppressWarnings("FutureReturnValueIgnored") // Failures are caught below, and close() ends the series.
    public synchronized void every(Duration period, String what, Runnable task) {
        AtomicBoolean failing = new AtomicBoolean();
        Runnable guarded = () -> {
            try {
                task.run();
                failing.set(false);
            } catch (RuntimeException e) {
                if (!failing.getAndSet(true)) {
                    LOG.warn("cannot {}", what, e);
                }
            }
        };
        // One thread per task, so that a task waiting for the database does not delay the others.
        timer.setCorePoolSize(timer.getCorePoolSize() + 1);
        long millis = period.toMillis();
        timer.scheduleWithFixedDelay(guarded, Math.min(millis, 1000), millis, TimeUnit.MILLISECONDS);
    }

    /** Runs a task one last time at shutdown. A failure is only logged, so that it stops nothing else. */
    public static void attempt(String what, Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            LOG.warn("cannot {}", what, e);
        }
    }

    @Override
    public void close() {
        Threads.finish(timer);
    }
}
