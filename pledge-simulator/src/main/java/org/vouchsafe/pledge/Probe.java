package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.pledge.OnboardingException.Stage;

/**
 * Tests a registrar with every {@link Misbehaviour}, and then with an honest pledge, to show that the registrar does
 * not simply refuse everything.
 */
public final class Probe {
    private Probe() {}

    public enum Outcome {
        REFUSED,
        ACCEPTED,
        /** The registrar deferred, failed or could not be reached. */
        UNDECIDED,
        SKIPPED
    }

    /**
     * The result of one attempt.
     *
     * @param misbehaviour empty for the honest pledge
     */
    public record Finding(Optional<Misbehaviour> misbehaviour, Outcome outcome, String detail) {
        /** Whether this is the outcome that a correct registrar produces. */
        public boolean isRight() {
            return misbehaviour.isEmpty()
                    ? outcome == Outcome.ACCEPTED
                    : outcome == Outcome.REFUSED || outcome == Outcome.SKIPPED;
        }
    }

    /**
     * Runs all the attempts.
     *
     * @param devices supplies a device that the registrar would admit, and that has not onboarded there before
     * @param factory the manufacturer, if its CA key is available
     */
    public static List<Finding> run(URI registrar, Supplier<Pledge.Builder> devices, Optional<Factory> factory) {
        List<Finding> findings = new ArrayList<>();
        for (Misbehaviour misbehaviour : Misbehaviour.values()) {
            findings.add(
                    misbehaviour == Misbehaviour.EXPIRED_IDEVID && factory.isEmpty()
                            ? new Finding(Optional.of(misbehaviour), Outcome.SKIPPED, "needs the manufacturer's CA key")
                            : attempt(
                                    registrar,
                                    devices.get().misbehave(misbehaviour, factory),
                                    Optional.of(misbehaviour)));
        }
        findings.add(attempt(registrar, devices.get(), Optional.empty()));
        return findings;
    }

    private static Finding attempt(URI registrar, Pledge.Builder device, Optional<Misbehaviour> misbehaviour) {
        try {
            Pledge pledge = device.patience(Duration.ZERO).build();
            if (misbehaviour.isEmpty()) {
                // Stopping at the voucher would leave the device free to enroll, and the next probe would report that.
                pledge.onboard(registrar);
                return new Finding(misbehaviour, Outcome.ACCEPTED, "the pledge got a voucher and an LDevID");
            }
            pledge.imprint(registrar);
            return new Finding(misbehaviour, Outcome.ACCEPTED, "the pledge got a voucher");
        } catch (OnboardingException e) {
            return new Finding(misbehaviour, outcome(e, misbehaviour), requireNonNull(e.getMessage()));
        }
    }

    private static Outcome outcome(OnboardingException failure, Optional<Misbehaviour> misbehaviour) {
        if (failure.stage() == Stage.VERIFYING_VOUCHER || failure.stage() == Stage.REPORTING) {
            return misbehaviour.isPresent() ? Outcome.ACCEPTED : Outcome.UNDECIDED;
        }
        // A registrar may turn a bad IDevID away in the handshake, without any status.
        boolean badIdevid = misbehaviour
                .filter(
                        EnumSet.of(Misbehaviour.EXPIRED_IDEVID, Misbehaviour.FOREIGN_IDEVID, Misbehaviour.REPLAY)
                                ::contains)
                .isPresent();
        int status = failure.status().orElse(badIdevid ? 401 : 0);
        return status / 100 == 4 && status != 429 ? Outcome.REFUSED : Outcome.UNDECIDED;
    }
}
