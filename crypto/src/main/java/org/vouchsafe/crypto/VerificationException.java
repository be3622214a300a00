package org.vouchsafe.crypto;

/** Readable input that fails a security check. The message names the cause and is safe to show to the sender. */
public final class VerificationException extends RuntimeException {
    public VerificationException(String message) {
        super(message);
    }
}
