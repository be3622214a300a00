package org.vouchsafe.server;

/** Something that the server needs is out of order for now. The message may be shown to the client. */
public final class UnavailableException extends RuntimeException {
    public UnavailableException(String message) {
        super(message);
    }

    public UnavailableException(String message, Throwable cause) {
        super(message, cause);
    }
}
