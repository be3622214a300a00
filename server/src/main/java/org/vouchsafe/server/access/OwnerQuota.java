package org.vouchsafe.server.access;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.vouchsafe.crypto.UnavailableException;

/**
 * Limits how many calls of one kind each owner has in progress, so that one owner cannot occupy every worker. Staff
 * have no limit.
 */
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
                throw new UnavailableException("too many changes by this owner are in progress; try again in a moment");
            }
            return work.get();
        } finally {
            running.computeIfPresent(owner, (name, count) -> count == 1 ? null : count - 1);
        }
    }
}
