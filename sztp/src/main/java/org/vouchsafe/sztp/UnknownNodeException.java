package org.vouchsafe.sztp;

/** YANG data has a node that its schema does not, for which RESTCONF has an error tag of its own. */
public final class UnknownNodeException extends RuntimeException {
    UnknownNodeException(String message) {
        super(message, null, false, false);
    }
}
