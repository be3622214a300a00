package org.vouchsafe.sztp;

/** YANG data has a node that is not in its schema. RESTCONF has a separate error tag for this. */
public final class UnknownNodeException extends RuntimeException {
    UnknownNodeException(String message) {
        super(message, null, false, false);
    }
}
