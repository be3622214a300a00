package org.vouchsafe.router;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.interfaces.internal.Node;

/**
 * A port's carrier, as seen through link flap suppression and then dampening (draft-ietf-netmod-intf-ext-yang-11
 * sections 2.1 and 2.2). No timer runs: each call works out what has happened since the one before.
 */
final class Link {
    private Duration downDelay = Duration.ZERO;
    private Duration upDelay = Duration.ZERO;
    private Optional<Dampening> dampening = Optional.empty();

    private boolean carrier = true;
    private Instant carrierSince = Instant.EPOCH;
    private long transitions;

    /** The carrier state after link flap suppression, which changes only once the timer has run out. */
    private boolean steady = true;

    /** Changing the dampening settings resets the penalty. */
    void configure(Node entry, Instant now) {
        settle(now);
        downDelay = Duration.ofMillis(entry.number("link-flap-suppression/down").orElse(0L));
        upDelay = Duration.ofMillis(entry.number("link-flap-suppression/up").orElse(0L));
        Optional<Dampening.Settings> settings = entry.find("dampening").map(Dampening.Settings::of);
        if (!settings.equals(dampening.map(Dampening::settings))) {
            dampening = settings.map(Dampening::new);
        }
    }

    void carrier(boolean present, Instant now) {
        settle(now);
        if (present != carrier) {
            carrier = present;
            carrierSince = now;
            transitions++;
        }
    }

    boolean isUp(Instant now) {
        settle(now);
        return steady && dampening.filter(each -> each.holdsAt(now)).isEmpty();
    }

    LinkState state(Instant now) {
        settle(now);
        return new LinkState(
                carrier,
                transitions,
                steady != carrier,
                dampening.map(each -> Math.round(each.penalty(now))).orElse(0L),
                dampening
                        .filter(each -> each.holdsAt(now))
                        .map(each -> Duration.between(now, each.release()))
                        .orElse(Duration.ZERO));
    }

    private void settle(Instant now) {
        Instant due = carrierSince.plus(carrier ? upDelay : downDelay);
        if (steady != carrier && !now.isBefore(due)) {
            steady = carrier;
            if (!steady) {
                dampening.ifPresent(each -> each.drop(due));
            }
        }
    }
}
