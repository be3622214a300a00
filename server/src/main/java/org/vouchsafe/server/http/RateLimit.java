package org.vouchsafe.server.http;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import org.vouchsafe.crypto.data.Bytes;

/** A token bucket for each client, of which a bounded number are remembered. */
public final class RateLimit {
    private static final int CLIENTS = 100_000;

    private final long nanosEach;
    private final long burstNanos;
    private final LongSupplier nanoTime;
    /** For each client, the time at which its bucket will be full again. */
    private final Cache<Bytes, AtomicLong> fullAt =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(CLIENTS).build();

    public RateLimit(double perSecond, int burst, LongSupplier nanoTime) {
        nanosEach = Math.max(1, (long) (1e9 / perSecond));
        burstNanos = burst * nanosEach;
        this.nanoTime = nanoTime;
    }

    /** One host commonly has a whole IPv6 /64. */
    public static Bytes keyOf(InetAddress client) {
        Bytes address = Bytes.of(client.getAddress());
        return address.slice(0, Math.min(8, address.length()));
    }

    /** Takes a token, or throws 429 with the time after which there will be one. */
    public void take(InetAddress client) {
        take(keyOf(client));
    }

    /** As {@link #take(InetAddress)}, for a client that is identified by something other than its address. */
    public void take(Bytes client) {
        long now = nanoTime.getAsLong();
        LongUnaryOperator next = full -> Math.max(full - now, 0) + nanosEach;
        long before = fullAt.get(client, absent -> new AtomicLong(now))
                .getAndUpdate(full -> next.applyAsLong(full) > burstNanos ? full : now + next.applyAsLong(full));
        long excess = next.applyAsLong(before) - burstNanos;
        if (excess > 0) {
            throw new HttpError(
                    429,
                    "too many requests from this address",
                    Map.of(
                            "Retry-After",
                            String.valueOf(1 + Duration.ofNanos(excess).toSeconds())));
        }
    }
}
