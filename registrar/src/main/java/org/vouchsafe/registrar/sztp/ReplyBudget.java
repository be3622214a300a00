package org.vouchsafe.registrar.sztp;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.Threads;

/**
 * Limits the heap used by responses, from when their content is read until they are sent. A response needs several
 * times the size of its content.
 */
public final class ReplyBudget {
    /**
     * Responses up to this size are exempt. The number of threads limits them well enough, and large responses then
     * cannot delay them.
     */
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

    /**
     * Reserves memory, waiting briefly, or throws an {@link UnavailableException}. Returns the action that releases it,
     * which is safe to run twice.
     */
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
