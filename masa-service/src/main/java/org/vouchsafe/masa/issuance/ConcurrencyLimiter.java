package org.vouchsafe.masa.issuance;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.vouchsafe.crypto.internal.Threads;

/**
 * Lets two threads for each core compute at once. With one, a core idles while the next thread wakes. With many, all of
 * them finish late, and the JIT compiler, which is one thread among them, takes minutes to make the code fast.
 */
final class ConcurrencyLimiter {
    /** Whoever is inside may be waiting for a store or a CRL after all, so nobody waits for long. */
    private static final Duration LONGEST_WAIT = Duration.ofMillis(200);

    private final Semaphore places = new Semaphore(2 * Runtime.getRuntime().availableProcessors(), true);

    <T> T run(Supplier<T> work) {
        boolean entered = Threads.tryAcquire(places, 1, LONGEST_WAIT);
        try {
            return work.get();
        } finally {
            if (entered) {
                places.release();
            }
        }
    }
}
