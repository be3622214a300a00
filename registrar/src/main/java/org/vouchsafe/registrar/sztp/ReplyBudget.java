package org.vouchsafe.registrar.sztp;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.Threads;

/** Bounds the heap that replies take, from when their content is read until they have left. Each takes several times its content. */
public final class ReplyBudget {
    /** The number of threads bounds these well enough, and so no large one holds them up. */
    private static final int SMALL_BYTES = 32 << 10;

    private final int capacity;
    private final Duration patience;
    private final Semaphore free;

    ReplyBudget(int capacity, Duration patience) {
        this.capacity = capacity;
        this.patience = patience;
        free = new Semaphore(capacity, true);
    }

    public static ReplyBudget ofHeap() {
        return new ReplyBudget(
                (int) Math.min(Runtime.getRuntime().maxMemory() / 20, Integer.MAX_VALUE), Duration.ofSeconds(5));
    }

    /** Waits a little for room, or throws an {@link UnavailableException}. Gives what frees the room, which may be run twice. */
    Runnable take(long contentBytes) {
        if (contentBytes <= SMALL_BYTES) {
            return () -> {};
        }
        int share = (int) Math.min(contentBytes, capacity);
        if (!Threads.tryAcquire(free, share, patience)) {
            throw new UnavailableException("the server is busy with other devices' large files; try again later");
        }
        AtomicInteger held = new AtomicInteger(share);
        return () -> free.release(held.getAndSet(0));
    }
}
