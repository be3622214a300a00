package org.vouchsafe.registrar.manufacturer;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.MalformedException;

/** The registrar refuses or defers a pledge's request. The message may be shown to the pledge. */
public final class PledgeRejectedException extends RuntimeException {
    private final Kind kind;

    /**
     * The kind of refusal, with its HTTP status (RFC 8995 sections 5.2, 5.3 and 5.6). Other transports derive their
     * codes from that status.
     */
    public enum Kind {
        PENDING(202),
        MALFORMED(400),
        UNAUTHENTICATED(401),
        FORBIDDEN(403),
        UNKNOWN(404),
        NOT_ACCEPTABLE(406),
        UNSUPPORTED(415),
        MASA_FAILED(502),
        CA_FAILED(502),
        BUSY(503),
        MASA_SILENT(504);

        private final int status;

        Kind(int status) {
            this.status = status;
        }

        public int status() {
            return status;
        }
    }

    public PledgeRejectedException(Kind kind, String reason) {
        super(reason, null, false, false);
        this.kind = kind;
    }

    /** Runs a step, and converts malformed input or a failed verification into a rejection. */
    public static <T> T from(Supplier<T> step) {
        try {
            return step.get();
        } catch (MalformedException e) {
            throw new PledgeRejectedException(Kind.MALFORMED, requireNonNull(e.getMessage()));
        } catch (VerificationException e) {
            throw new PledgeRejectedException(Kind.FORBIDDEN, requireNonNull(e.getMessage()));
        }
    }

    public Kind kind() {
        return kind;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }

    /** Whether the same request may succeed if it is simply repeated. */
    public boolean invitesRetry() {
        return kind == Kind.PENDING || kind == Kind.BUSY;
    }
}
