package org.vouchsafe.crypto.data;

/** Thrown when input cannot be parsed. The message gives the cause and is safe to show to the sender. */
public final class MalformedException extends RuntimeException {
    public MalformedException(String message) {
        super(message);
    }

    public MalformedException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Returns this error with its location, such as a file or field name, prefixed to the message. */
    public MalformedException within(String place) {
        return new MalformedException(place + ": " + getMessage(), this);
    }
}
