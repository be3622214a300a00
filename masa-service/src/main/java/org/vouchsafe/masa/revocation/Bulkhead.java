package org.vouchsafe.masa.revocation;

import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.vouchsafe.crypto.UnavailableException;

/** Bounds what slow or large sources can cost: the threads that wait for them, and the answers that are being read. */
final class Bulkhead {
    private final Semaphore places;
    private final Semaphore turns;

    Bulkhead(int waiting, int loading) {
        places = new Semaphore(waiting);
        turns = new Semaphore(loading, true);
    }

    static Bulkhead unbounded() {
        return new Bulkhead(Integer.MAX_VALUE, Integer.MAX_VALUE);
    }

    /** Refuses at once if too many wait. That is no failure of a source, so {@code on-failure} does not excuse it. */
    <T> T admit(Supplier<T> waiting) {
        if (!places.tryAcquire()) {
            throw new UnavailableException("too many requests are waiting for revocation status; try again later");
        }
        return releasing(places, waiting);
    }

    /** For one who has been admitted. The wait ends, since each load has a time limit. */
    <T> T inTurn(Supplier<T> loading) {
        turns.acquireUninterruptibly();
        return releasing(turns, loading);
    }

    private static <T> T releasing(Semaphore held, Supplier<T> work) {
        try {
            return work.get();
        } finally {
            held.release();
        }
    }
}
