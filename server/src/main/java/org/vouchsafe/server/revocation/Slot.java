package org.vouchsafe.server.revocation;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The newest answer from one URL. While the source is failing, that answer shows a certificate as good only until the
 * answer expires.
 */
final class Slot {
    static final Duration AFTER_FAILURE = Duration.ofSeconds(10);

    private static final Logger LOG = LoggerFactory.getLogger(Slot.class);
    private static final int EMPTY_BYTES = 2000;

    private final Duration cacheFor;
    private final InstantSource clock;
    private final AtomicInteger refreshing = new AtomicInteger();
    private volatile Optional<Answer> answer = Optional.empty();
    private volatile Optional<String> failure = Optional.empty();
    private volatile Instant due = Instant.MIN;

    Slot(Duration cacheFor, InstantSource clock) {
        this.cacheFor = cacheFor;
        this.clock = clock;
    }

    boolean isDue() {
        return !clock.instant().isBefore(due);
    }

    /**
     * Runs the refresh if one is due. If another request is already refreshing, this one does not wait for it when it
     * has a current answer from this source, or when this source is known to be failing and another has answered.
     */
    void refreshIfDue(boolean answeredElsewhere, Runnable refresh) {
        if (!isDue()) {
            return;
        }
        boolean first = refreshing.getAndIncrement() == 0;
        try {
            if (first || !(isCurrent() || (answeredElsewhere && failure.isPresent()))) {
                refresh.run();
            }
        } finally {
            refreshing.decrementAndGet();
        }
    }

    /** Returns false if another request has loaded meanwhile. */
    synchronized boolean load(Supplier<Answer> source) {
        if (!isDue()) {
            return false;
        }
        try {
            Answer fresh = source.get();
            if (answer.isPresent() && fresh.isOlderThan(answer.get(), clock.instant())) {
                throw new MalformedException("its CRL or OCSP response is older than the one received before");
            }
            answer = Optional.of(fresh);
            if (!isCurrent()) {
                throw new MalformedException(
                        "its " + (fresh instanceof Answer.Lists ? "CRL" : "OCSP response") + " is out of date");
            }
            failure = Optional.empty();
            due = Collections.min(List.of(clock.instant().plus(cacheFor), fresh.until()));
        } catch (MalformedException e) {
            LOG.warn("a source of revocation status failed: {}", e.getMessage());
            failure = Optional.of(requireNonNull(e.getMessage()));
            due = clock.instant().plus(AFTER_FAILURE);
        }
        return true;
    }

    void addTo(Evidence evidence) {
        answer.ifPresent(held -> held.addTo(evidence, clock.instant()));
        failure.ifPresent(evidence::addFailure);
    }

    boolean holdsRevokedResponse() {
        return answer.filter(held -> held instanceof Answer.Response response
                        && response.status().revoked())
                .isPresent();
    }

    long bytes() {
        return EMPTY_BYTES + answer.map(Answer::bytes).orElse(0L);
    }

    private boolean isCurrent() {
        return answer.filter(held -> clock.instant().isBefore(held.until())).isPresent();
    }
}
