package org.vouchsafe.server.node;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Detects when a PKCS#11 token has been unreachable for too long. Some PKCS#11 libraries reconnect to their HSM only in
 * a new process. A check that never returns counts as a failure, so the time is measured on a different thread from the
 * check.
 */
final class TokenWatch {
    private final Optional<Duration> timeLimit;
    private volatile boolean unreachable;
    private Optional<Instant> since = Optional.empty();

    /** An empty {@code timeLimit} means that there is no time limit. */
    TokenWatch(Optional<Duration> timeLimit) {
        this.timeLimit = timeLimit;
    }

    /** The token counts as unreachable from now until {@link #answered} is called. */
    void asking() {
        unreachable = true;
    }

    /** The token signed, or refused for a reason that a restart would not fix, such as a wrong PIN. */
    void answered() {
        unreachable = false;
    }

    /** Whether the time limit has passed. Must be called about once a second. */
    synchronized boolean hasRunOut(Instant now) {
        since = unreachable ? since.or(() -> Optional.of(now)) : Optional.empty();
        return since.isPresent()
                && timeLimit.isPresent()
                && !now.isBefore(since.get().plus(timeLimit.get()));
    }
}
