package org.vouchsafe.registrar.upstream;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;

/** Why the upstream CA gave no certificate, or took no revocation. The message may be shown to a pledge. */
final class UpstreamException extends RuntimeException {
    private final Outcome outcome;

    enum Outcome {
        /** It cannot be reached, or says that it is out of order. */
        AWAY,
        /** It has the request, and wants to be asked again. */
        WAITING,
        REFUSED,
        /** What it sent cannot be read, verified or used. */
        FAULTY
    }

    UpstreamException(Outcome outcome, String what) {
        super("the upstream CA " + what, null, false, false);
        this.outcome = outcome;
    }

    /** Runs a step that reads or verifies what the CA has sent. */
    static <T> T reading(Supplier<T> step) {
        try {
            return step.get();
        } catch (MalformedException | VerificationException e) {
            throw new UpstreamException(Outcome.FAULTY, "sent a response that cannot be used: " + e.getMessage());
        }
    }

    static UpstreamException waiting() {
        return new UpstreamException(Outcome.WAITING, "has not decided on the request yet");
    }

    Outcome outcome() {
        return outcome;
    }

    String reason() {
        return requireNonNull(getMessage());
    }
}
