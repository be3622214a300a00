package org.vouchsafe.registrar.sztp;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.sztp.ConveyedInformation;
import org.vouchsafe.sztp.OnboardingInformation;

/**
 * What one device is told when it asks.
 *
 * @param verbose whether it is to report every step
 */
public record Staged(Key key, ConveyedInformation information, boolean verbose, String actor, Instant time) {
    /** The serial number is as the operator gave it, and may be a label. */
    public record Key(String serial, String manufacturer) {}

    /** Empty for a redirect. */
    public Optional<OnboardingInformation> onboarding() {
        return information instanceof OnboardingInformation onboarding ? Optional.of(onboarding) : Optional.empty();
    }
}
