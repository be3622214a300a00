package org.vouchsafe.registrar.upstream;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * The reason why the upstream CA did not issue a certificate or accept a revocation. The message may be shown to a
 * pledge.
 */
final class UpstreamException extends RuntimeException {
    private final Outcome outcome;

    enum Outcome {
        /** The CA is unreachable, or reports that it is unavailable. */
        UNAVAILABLE,
        /** The CA has deferred the request, and has to be asked again later. */
        WAITING,
        REFUSED,
        /** The CA's response cannot be parsed, verified or used. */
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
