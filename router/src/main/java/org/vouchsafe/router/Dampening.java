package org.vouchsafe.router;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.interfaces.internal.Node;

/** The penalty of a link that drops, and whether it is held down (draft-ietf-netmod-intf-ext-yang-11 section 2.2). */
final class Dampening {
    private static final int PENALTY_PER_DROP = 1000;
    private static final long HIGHEST_PENALTY = 0xFFFF_FFFFL;

    /** Times are in seconds. */
    record Settings(long halfLife, long reuse, long suppress, long maxSuppressTime) {
        /**
         * The YANG module leaves the defaults to the device. These defaults adapt to whichever threshold is configured.
         */
        static Settings of(Node dampening) {
            long halfLife = dampening.number("half-life").orElse(60L);
            Optional<Long> suppress = dampening.number("suppress");
            long reuse = dampening
                    .number("reuse")
                    .orElse(suppress.filter(value -> value <= 750)
                            .map(value -> value / 2)
                            .orElse(750L));
            return new Settings(
                    halfLife,
                    reuse,
                    suppress.orElse(reuse < 2000 ? 2000 : Math.min(2 * reuse, HIGHEST_PENALTY)),
                    dampening.number("max-suppress-time").orElse(Math.min(4 * halfLife, HIGHEST_PENALTY)));
        }
    }

    private final Settings settings;
    private double penaltyAtDrop;
    private Instant lastDrop = Instant.EPOCH;
    private Instant release = Instant.EPOCH;

    Dampening(Settings settings) {
        this.settings = settings;
    }

    Settings settings() {
        return settings;
    }

    void drop(Instant when) {
        double penalty = penalty(when) + PENALTY_PER_DROP;
        boolean held = holdsAt(when) || penalty >= settings.suppress();
        penaltyAtDrop = Math.min(penalty, ceiling());
        lastDrop = when;
        if (held) {
            double halfLives = Math.log(penaltyAtDrop / settings.reuse()) / Math.log(2);
            double seconds = Math.min(settings.halfLife() * halfLives, (double) settings.maxSuppressTime());
            release = when.plusMillis(Math.round(seconds * 1000));
        }
    }

    double penalty(Instant now) {
        double seconds = Math.max(0, Duration.between(lastDrop, now).toMillis()) / 1000.0;
        return settings.halfLife() == 0 ? 0 : penaltyAtDrop * Math.pow(0.5, seconds / settings.halfLife());
    }

    boolean holdsAt(Instant now) {
        return now.isBefore(release);
    }

    /** When the last suppression ends, or ended. */
    Instant release() {
        return release;
    }

    /**
     * The maximum penalty: the one that decays to the reuse threshold in max-suppress-time, but at least the suppress
     * threshold.
     */
    private double ceiling() {
        double longest = Math.max(1, settings.reuse())
                * Math.pow(2, (double) settings.maxSuppressTime() / Math.max(1, settings.halfLife()));
        return Math.min(Math.max(longest, (double) settings.suppress()), (double) HIGHEST_PENALTY);
    }
}
