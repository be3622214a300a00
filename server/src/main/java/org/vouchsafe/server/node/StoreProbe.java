package org.vouchsafe.server.node;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;

/**
 * Checks whether a request could be recorded now. A database can answer queries and still accept no writes: another
 * node holds a lock, a synchronous replica is unreachable, or it has become read-only. The readiness endpoint needs no
 * token, so concurrent callers share one probe.
 */
final class StoreProbe implements AutoCloseable {
    private static final Duration DEADLINE = Duration.ofSeconds(3);
    private static final Duration WRITE_EVERY = Duration.ofSeconds(1);

    private final Database database;
    private final Consumer<Sql> locks;
    private final ExecutorService thread = Threads.pool("readiness", 1, 1);
    private CompletableFuture<Void> running = CompletableFuture.completedFuture(null);
    private long deadline;
    private long nextWrite = System.nanoTime();

    /** The locks are those that the server's main work waits for. */
    StoreProbe(Database database, Consumer<Sql> locks) {
        this.database = database;
        this.locks = locks;
    }

    /** Throws unless the database is ready. Waits no longer than {@link #DEADLINE}. */
    void require() {
        CompletableFuture<Void> shared;
        long left;
        synchronized (this) {
            if (running.isDone()) {
                running = CompletableFuture.runAsync(this::probe, thread);
                deadline = System.nanoTime() + DEADLINE.toNanos();
            }
            shared = running;
            left = deadline - System.nanoTime();
        }
        try {
            shared.get(left, TimeUnit.NANOSECONDS);
        } catch (ExecutionException e) {
            throw new StoreException("the database is not ready", e);
        } catch (TimeoutException e) {
            throw new UnavailableException(
                    "the database did not complete a write within " + DEADLINE.toSeconds() + " s", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("interrupted", e);
        }
    }

    @Override
    public void close() {
        thread.shutdown();
    }

    private void probe() {
        if (System.nanoTime() - nextWrite < 0) {
            database.check();
        } else {
            database.checkWrite(locks);
            nextWrite = System.nanoTime() + WRITE_EVERY.toNanos();
        }
    }
}
