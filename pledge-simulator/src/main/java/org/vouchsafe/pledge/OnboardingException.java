package org.vouchsafe.pledge;

import java.util.Locale;
import java.util.OptionalInt;

/** Thrown when an onboarding attempt fails. */
public final class OnboardingException extends RuntimeException {
    private final Stage stage;
    private final int status;

    /** The stage at which an attempt failed. */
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

    /** The HTTP status of the registrar's response, if a response caused the failure. */
    public OptionalInt status() {
        return status == 0 ? OptionalInt.empty() : OptionalInt.of(status);
    }
}
