package org.vouchsafe.server;

import org.vouchsafe.crypto.data.SafeText;

/** The requested operation was refused. The message says why, and may be shown to the caller. */
public final class OperationDeclinedException extends RuntimeException {
    private final Kind kind;

    public enum Kind {
        FORBIDDEN,
        NOT_FOUND,
        CONFLICT,
        EXISTS,
        OVER_LIMIT
    }

    private OperationDeclinedException(Kind kind, String reason) {
        super(reason, null, false, false);
        this.kind = kind;
    }

    public static OperationDeclinedException forbidden(String reason) {
        return new OperationDeclinedException(Kind.FORBIDDEN, reason);
    }

    /** The item does not exist, or the caller is not allowed to know that it does. */
    public static OperationDeclinedException notFound(String what, String name) {
        return new OperationDeclinedException(Kind.NOT_FOUND, "there is no " + what + " " + SafeText.quoted(name));
    }

    public static OperationDeclinedException conflict(String reason) {
        return new OperationDeclinedException(Kind.CONFLICT, reason);
    }

    public static OperationDeclinedException exists(String reason) {
        return new OperationDeclinedException(Kind.EXISTS, reason);
    }

    public static OperationDeclinedException overLimit(String reason) {
        return new OperationDeclinedException(Kind.OVER_LIMIT, reason);
    }

    public OperationDeclinedException withHint(String sentence) {
        return new OperationDeclinedException(kind, getMessage() + ". " + sentence);
    }

    public Kind kind() {
        return kind;
    }
}
