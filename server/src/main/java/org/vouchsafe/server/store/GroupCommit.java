package org.vouchsafe.server.store;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import org.vouchsafe.crypto.internal.Threads;

/**
 * Writes all entries that arrived during one transaction in the next one, so that many callers share an fsync.
 *
 * @param <E> the entry that a caller submits
 * @param <R> the result that the caller receives once the entry is on disk
 */
public final class GroupCommit<E, R> implements AutoCloseable {
    private static final int MAX_GROUP = 512;
    private static final int MAX_WAITING = 8192;

    private static final int WORTH_A_COMMIT = 10;
    private static final Duration LONGEST_GATHERING = Duration.ofMillis(15);

    private final Database database;
    private final BiFunction<Sql, List<E>, List<R>> writer;
    private final BlockingQueue<Waiting<E, R>> waiting = new LinkedBlockingQueue<>(MAX_WAITING);
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private final ExecutorService thread = Executors.newSingleThreadExecutor(Threads.named("group-commit"));

    /** How many callers were active at the last commit. */
    private volatile int recentCallers = 1;

    /** The writer returns one result for each entry, in their order. */
    public GroupCommit(Database database, BiFunction<Sql, List<E>, List<R>> writer) {
        this.database = database;
        this.writer = writer;
    }

    /** The result fails with a {@link StoreException} if the entry's transaction fails. */
    public CompletableFuture<R> submit(E entry) {
        CompletableFuture<R> result = new CompletableFuture<>();
        if (!waiting.offer(new Waiting<>(entry, result))) {
            throw new StoreException("too many writes are waiting");
        }
        if (scheduled.compareAndSet(false, true)) {
            try {
                thread.execute(this::writeAll);
            } catch (RejectedExecutionException closed) {
                // The database is closing, so the caller's own thread writes the entry or fails it.
                writeAll();
            }
        }
        return result;
    }

    @Override
    public void close() {
        Threads.finish(thread);
    }

    private void writeAll() {
        scheduled.set(false);
        List<Waiting<E, R>> group = new ArrayList<>();
        while (waiting.drainTo(group, MAX_GROUP) > 0) {
            gather(group);
            write(group);
            group.clear();
        }
    }

    /**
     * A commit takes about as much CPU time as a request, however little it writes. So this waits briefly for as many
     * entries as arrived last time. A single caller never waits.
     */
    private void gather(List<Waiting<E, R>> group) {
        long deadline = System.nanoTime() + LONGEST_GATHERING.toNanos();
        try {
            while (group.size() < Math.min(recentCallers, WORTH_A_COMMIT)) {
                Waiting<E, R> next = waiting.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
                if (next == null) {
                    return;
                }
                group.add(next);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void write(List<Waiting<E, R>> group) {
        try {
            List<R> results = database.write(
                    sql -> writer.apply(sql, group.stream().map(Waiting::entry).toList()));
            recentCallers = group.size() + waiting.size();
            for (int i = 0; i < group.size(); i++) {
                group.get(i).result().complete(results.get(i));
            }
        } catch (RuntimeException | Error failure) {
            group.forEach(
                    each -> each.result().completeExceptionally(new StoreException("a group commit failed", failure)));
        }
    }

    private record Waiting<E, R>(E entry, CompletableFuture<R> result) {}
}
