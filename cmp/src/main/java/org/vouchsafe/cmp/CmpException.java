package org.vouchsafe.cmp;

import static java.util.Objects.requireNonNull;

/** A message breaks a rule of CMP. The reason may be shown to its sender. */
public final class CmpException extends RuntimeException {
    private final Failure failure;

    public CmpException(Failure failure, String reason) {
        super(reason, null, false, false);
        this.failure = failure;
    }

    public Failure failure() {
        return failure;
    }

    /** The status to return to the sender. */
    public Status status() {
        return Status.rejection(failure, requireNonNull(getMessage()));
    }
}
