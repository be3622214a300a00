package org.vouchsafe.testing;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Assertions;

/** Waits for what another thread or process is about to do. The limit only keeps a broken test from hanging. */
public final class Eventually {
    private static final Duration LIMIT = Duration.ofMinutes(1);

    private Eventually() {}

    public static void holds(String what, BooleanSupplier condition) {
        for (long start = System.nanoTime(); !condition.getAsBoolean(); LockSupport.parkNanos(20_000_000)) {
            Assertions.assertTrue(System.nanoTime() - start < LIMIT.toNanos(), () -> "it never happened that " + what);
        }
    }
}
