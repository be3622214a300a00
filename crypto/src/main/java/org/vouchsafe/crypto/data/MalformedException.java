package org.vouchsafe.crypto.data;

/** Input that cannot be read. The message names the cause and is safe to show to whoever sent the input. */
public final class MalformedException extends RuntimeException {
    public MalformedException(String message) {
        super(message);
    }

    public MalformedException(String message, Throwable cause) {
        super(message, cause);
    }

    /** The same fault, with the place where it was found put in front. */
    public MalformedException within(String place) {
        return new MalformedException(place + ": " + getMessage(), this);
    }
}
