package org.vouchsafe.masa.issuance;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.vouchsafe.crypto.internal.Threads;

/**
 * Lets two threads per core compute at once. With one per core, a core idles while the next thread wakes. With many,
 * all of them finish late, and the JIT compiler, which competes with them, takes minutes to optimize the code.
 */
final class ConcurrencyLimiter {
    /**
     * A thread that holds a permit may be waiting for the database or a CRL, so others go ahead without one after this
     * time.
     */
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
