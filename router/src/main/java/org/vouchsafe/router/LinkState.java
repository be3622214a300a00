package org.vouchsafe.router;

import java.time.Duration;

/**
 * A snapshot of a port's link.
 *
 * @param carrier whether there is a signal, regardless of the status that the interface reports
 * @param carrierTransitions how many times the carrier has changed
 * @param timerRunning whether link flap suppression is delaying the last change
 * @param penalty the current dampening penalty
 * @param suppressedFor how much longer dampening keeps the port down, or zero if the port is not suppressed
 */
public record LinkState(
        boolean carrier, long carrierTransitions, boolean timerRunning, long penalty, Duration suppressedFor) {}
