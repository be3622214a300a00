package org.vouchsafe.server.http;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Keeps owners from taking all of a listener's workers, as they could by sending or reading slowly. One owner gets a quarter of them
 * and all together half, so that registrars and staff are always served.
 */
final class OwnerShare {
    private final int forOne;
    private final int forAll;
    private final Map<String, Integer> taken = new HashMap<>();
    private int total;

    OwnerShare(int workers) {
        forOne = Math.max(1, workers / 4);
        forAll = Math.max(1, workers / 2);
    }

    /** Reserves a worker for the owner, and returns the action that releases it. That action is safe to run twice. */
    synchronized Runnable take(String owner) {
        if (total >= forAll || taken.getOrDefault(owner, 0) >= forOne) {
            throw HttpError.unavailable("too many requests from this owner, or from all owners"
                    + " together, are in progress; try again in a moment");
        }
        total++;
        taken.merge(owner, 1, Integer::sum);
        AtomicBoolean ended = new AtomicBoolean();
        return () -> {
            if (!ended.getAndSet(true)) {
                release(owner);
            }
        };
    }

    private synchronized void release(String owner) {
        total--;
        taken.computeIfPresent(owner, (name, count) -> count == 1 ? null : count - 1);
    }
}
