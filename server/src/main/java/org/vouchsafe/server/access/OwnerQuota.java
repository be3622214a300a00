package org.vouchsafe.server.access;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.vouchsafe.crypto.UnavailableException;

/** Bounds how many calls of some kind each owner has under way, so that one cannot take every worker. Staff have no bound. */
public final class OwnerQuota {
    private final int most;
    private final Map<String, Integer> running = new ConcurrentHashMap<>();

    public OwnerQuota(int most) {
        this.most = most;
    }

    /** Throws an {@link UnavailableException} at once if the owner has too many. */
    public <T> T run(Caller caller, Supplier<T> work) {
        if (caller.owner().isEmpty()) {
            return work.get();
        }
        String owner = caller.owner().get();
        try {
            if (running.merge(owner, 1, Integer::sum) > most) {
                throw new UnavailableException("too many of this owner's changes are under way; try again in a moment");
            }
            return work.get();
        } finally {
            running.computeIfPresent(owner, (name, count) -> count == 1 ? null : count - 1);
        }
    }
}
