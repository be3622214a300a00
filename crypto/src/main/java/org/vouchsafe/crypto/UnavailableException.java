package org.vouchsafe.crypto;

/** Something that is needed, such as a peer or a key, is out of order for now. The message may be shown to a client. */
public final class UnavailableException extends RuntimeException {
    public UnavailableException(String message) {
        super(message);
    }

    public UnavailableException(String message, Throwable cause) {
        super(message, cause);
    }
}
