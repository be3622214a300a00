package org.vouchsafe.registrar.pledges;

import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.GroupCommit;
import org.vouchsafe.server.store.Sql;

/**
 * Serializes changes to pledges and certificates across all nodes: each transaction first locks the same row. So
 * whatever a change has read is still true when it commits, and an operator's decision cannot come between a check and
 * the write that depends on it.
 */
public final class LockedWrites implements AutoCloseable {
    private final GroupCommit<Function<Sql, Runnable>, Runnable> commits;

    public LockedWrites(Database database) {
        commits = new GroupCommit<>(database, (sql, changes) -> {
            lock(sql);
            return changes.stream().map(change -> change.apply(sql)).toList();
        });
    }

    /** Takes the same lock for a transaction that does not go through this class. */
    public static void lock(Sql sql) {
        sql.number("SELECT revocations FROM registrar_state FOR UPDATE");
    }

    /**
     * Runs a change, and returns its result once it is on disk. Changes share a transaction, so a change may throw only
     * a {@link PledgeRejectedException} or an {@link OperationDeclinedException}, and only before it has written
     * anything.
     */
    public <T> T run(Function<Sql, T> change) {
        CompletableFuture<T> outcome = new CompletableFuture<>();
        Threads.await(commits.submit(sql -> {
                    try {
                        T result = change.apply(sql);
                        return () -> outcome.complete(result);
                    } catch (PledgeRejectedException | OperationDeclinedException refusal) {
                        return () -> outcome.completeExceptionally(refusal);
                    }
                }))
                .run();
        return Threads.await(outcome);
    }

    @Override
    public void close() {
        commits.close();
    }
}
