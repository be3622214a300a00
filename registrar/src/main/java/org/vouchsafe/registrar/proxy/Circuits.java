package org.vouchsafe.registrar.proxy;

import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Limits a relay's open circuits, in total and per pledge address. Loopback addresses are exempt from the limit per
 * address.
 */
public final class Circuits {
    private final int most;
    private final int mostEach;
    private final Duration idle;
    private final Map<InetAddress, Integer> open = new HashMap<>();
    private int total;

    /** A circuit that carries nothing for the idle time is forgotten. */
    public Circuits(int most, int mostEach, Duration idle) {
        this.most = most;
        this.mostEach = mostEach;
        this.idle = idle;
    }

    public synchronized int count() {
        return total;
    }

    Duration idle() {
        return idle;
    }

    /** New circuits are refused at the limit, so that a flood cannot cut off a pledge that is already onboarding. */
    synchronized boolean tryOpen(InetAddress pledge) {
        if (total >= most || (!pledge.isLoopbackAddress() && open.getOrDefault(pledge, 0) >= mostEach)) {
            return false;
        }
        total++;
        open.merge(pledge, 1, Integer::sum);
        return true;
    }

    synchronized void closed(InetAddress pledge) {
        total--;
        open.computeIfPresent(pledge, (address, count) -> count == 1 ? null : count - 1);
    }
}
