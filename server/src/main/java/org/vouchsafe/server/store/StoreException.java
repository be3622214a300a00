package org.vouchsafe.server.store;

/** A database operation failed. Nothing that depended on it, such as a voucher, may be sent to a client. */
public final class StoreException extends RuntimeException {
    public StoreException(String message) {
        super(message);
    }

    public StoreException(String message, Throwable cause) {
        super(message, cause);
    }
}
