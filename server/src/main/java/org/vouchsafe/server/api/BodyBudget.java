package org.vouchsafe.server.api;

import java.util.HashMap;
import java.util.Map;
import org.vouchsafe.server.http.HttpError;

/**
 * Bounds the heap that owners' request bodies take while they are served, so that no owner can exhaust it, or crowd out the
 * others. Each has a share, and all together have a few shares.
 */
final class BodyBudget {
    /** An owner may always use this much, which is far more than an ordinary request needs. */
    private static final long ALWAYS = 1 << 20;

    private static final int SHARES = 4;

    private final long share;
    private final Map<String, Long> byOwner = new HashMap<>();
    private long total;

    BodyBudget(long share) {
        this.share = share;
    }

    /** One request's part of the budget. */
    final class Lease implements AutoCloseable {
        private final String owner;
        private long held;
        private boolean closed;

        private Lease(String owner) {
            this.owner = owner;
        }

        /**
         * Throws 503 if the budget is currently exceeded. An owner's only request may be as large as its endpoint
         * allows.
         */
        void take(long bytes) {
            synchronized (BodyBudget.this) {
                long own = byOwner.getOrDefault(owner, 0L);
                boolean fits = own + bytes <= ALWAYS
                        || (own + bytes <= share && total + bytes <= SHARES * share)
                        || (own == held && total - held <= share);
                if (closed || !fits) {
                    throw HttpError.unavailable("too many large requests are in progress; try again in a moment");
                }
                held += bytes;
                total += bytes;
                byOwner.put(owner, own + bytes);
            }
        }

        @Override
        public void close() {
            synchronized (BodyBudget.this) {
                total -= held;
                byOwner.computeIfPresent(owner, (name, own) -> own == held ? null : own - held);
                held = 0;
                closed = true;
            }
        }
    }

    Lease open(String owner) {
        return new Lease(owner);
    }
}
