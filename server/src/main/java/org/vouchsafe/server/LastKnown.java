package org.vouchsafe.server;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.vouchsafe.crypto.internal.Threads;

/**
 * A metric value that comes from the database. Each scrape reads it again, but uses the last known value while the
 * database is unreachable.
 */
public final class LastKnown<T> implements Supplier<T> {
    private static final Duration TIMEOUT = Duration.ofSeconds(1);

    /** One scrape asks for several gauges in a row. */
    private static final Duration FRESH = Duration.ofMillis(200);

    private final Supplier<T> source;
    private final ExecutorService thread = Threads.pool("gauge", 1, 1);
    private CompletableFuture<?> reading = CompletableFuture.completedFuture(null);
    private long staleAt = System.nanoTime();
    private volatile T value;

    public LastKnown(Supplier<T> source, T first) {
        this.source = source;
        value = first;
    }

    @Override
    public synchronized T get() {
        if (reading.isDone() && System.nanoTime() - staleAt >= 0) {
            reading = CompletableFuture.supplyAsync(source, thread).thenAccept(read -> value = read);
            reading.handle((read, failure) -> true)
                    .completeOnTimeout(false, TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
            staleAt = System.nanoTime() + FRESH.toNanos();
        }
        return value;
    }
}
