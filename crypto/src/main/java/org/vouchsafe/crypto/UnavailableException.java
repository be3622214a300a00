package org.vouchsafe.crypto;

/**
 * Thrown when something that is needed, such as a peer or a key, is temporarily unavailable. The message is safe to
 * show to a client.
 */
public final class UnavailableException extends RuntimeException {
    public UnavailableException(String message) {
        super(message);
    }

    public UnavailableException(String message, Throwable cause) {
        super(message, cause);
    }
}
