package org.vouchsafe.router;

import java.time.Duration;

/**
 * A port's link at one moment.
 *
 * @param carrier whether there is a signal, whatever the interface reports
 * @param carrierTransitions how often that has changed
 * @param timerRunning whether link flap suppression is holding back the last change
 * @param penalty of dampening
 * @param suppressedFor how much longer dampening holds the port down; zero if it does not
 */
public record LinkState(
        boolean carrier, long carrierTransitions, boolean timerRunning, long penalty, Duration suppressedFor) {}
