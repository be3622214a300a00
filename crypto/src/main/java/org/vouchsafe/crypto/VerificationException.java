package org.vouchsafe.crypto;

/**
 * Thrown when well-formed input fails a security check. The message gives the cause and is safe to show to the sender.
 */
public final class VerificationException extends RuntimeException {
    public VerificationException(String message) {
        super(message);
    }
}
