package org.vouchsafe.pledge;

import java.util.OptionalInt;

/** Thrown when no source could bootstrap the device. The message says what went wrong with each source. */
public final class BootstrapException extends RuntimeException {
    private final int status;

    BootstrapException(String reason) {
        this(0, reason);
    }

    BootstrapException(int status, String reason) {
        super(reason);
        this.status = status;
    }

    /** The HTTP status, if the last failure was a server refusing the request for bootstrapping data. */
    public OptionalInt status() {
        return status == 0 ? OptionalInt.empty() : OptionalInt.of(status);
    }
}
