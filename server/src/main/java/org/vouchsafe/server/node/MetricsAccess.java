package org.vouchsafe.server.node;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.store.StoreException;

/**
 * Lets administrators and auditors read the metrics, even while the database that holds their tokens is unreachable. It
 * then accepts the tokens that were valid at the last refresh, a few seconds before the outage. These cached tokens
 * give access to nothing else.
 */
final class MetricsAccess {
    static final Duration REFRESH = Duration.ofSeconds(2);

    private static final Set<Role> ROLES = Set.of(Role.ADMIN, Role.AUDITOR);

    private final Tokens tokens;
    private final Gate gate;
    private final InstantSource clock;
    private final ExecutorService threads = Threads.pool("metrics-access", 2, 16);
    private volatile Map<Bytes, Instant> expiries = Map.of();

    MetricsAccess(Tokens tokens, InstantSource clock) {
        this.tokens = tokens;
        this.clock = clock;
        gate = new Gate(tokens);
    }

    void refresh() {
        expiries = tokens.expiriesOf(ROLES);
    }

    /**
     * Throws 401 or 403 for a token that may not read the metrics, and 503 for an uncached token while the database is
     * unreachable.
     */
    void admit(Incoming request) {
        String secret = Gate.bearerToken(request);
        Bytes hash = Tokens.hash(secret);
        try {
            // A database that hangs causes no error for half a minute, and a scrape does not wait that long.
            Threads.await(CompletableFuture.runAsync(() -> gate.admit(secret, ROLES), threads)
                    .orTimeout(1, TimeUnit.SECONDS));
        } catch (StoreException | CompletionException | RejectedExecutionException away) {
            if (!clock.instant().isBefore(expiries.getOrDefault(hash, Instant.MIN))) {
                throw new StoreException("a token cannot be checked", away);
            }
        }
    }
}
