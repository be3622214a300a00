package org.vouchsafe.server.store;

/** The store failed. Nothing that depended on the failed work may be released. */
public final class StoreException extends RuntimeException {
    public StoreException(String message) {
        super(message);
    }

    public StoreException(String message, Throwable cause) {
        super(message, cause);
    }
}
