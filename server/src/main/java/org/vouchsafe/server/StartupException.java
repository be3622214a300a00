package org.vouchsafe.server;

/** A server cannot start, or a database cannot be opened, for a reason that the operator can fix. */
public final class StartupException extends RuntimeException {
    public StartupException(String message) {
        super(message);
    }

    public StartupException(String message, Throwable cause) {
        super(message, cause);
    }
}
