package org.vouchsafe.pledge;

import java.util.Locale;
import java.util.OptionalInt;

/** An attempt to onboard has failed. */
public final class OnboardingException extends RuntimeException {
    private final Stage stage;
    private final int status;

    /** Where an attempt can end. */
    public enum Stage {
        CONNECTING,
        REQUESTING_VOUCHER,
        VERIFYING_VOUCHER,
        REPORTING,
        ENROLLING;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    OnboardingException(Stage stage, String reason) {
        this(stage, 0, reason);
    }

    OnboardingException(Stage stage, int status, String reason) {
        super(stage + ": " + reason);
        this.stage = stage;
        this.status = status;
    }

    public Stage stage() {
        return stage;
    }

    /** The registrar's answer as an HTTP status, if it was an answer that ended the attempt. */
    public OptionalInt status() {
        return status == 0 ? OptionalInt.empty() : OptionalInt.of(status);
    }
}
