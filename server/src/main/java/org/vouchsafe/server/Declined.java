package org.vouchsafe.server;

import org.vouchsafe.crypto.data.SafeText;

/** A use case will not do what it was asked. The message says why, and may be shown to the caller. */
public final class Declined extends RuntimeException {
    private final Kind kind;

    public enum Kind {
        FORBIDDEN,
        NOT_FOUND,
        CONFLICT
    }

    private Declined(Kind kind, String reason) {
        super(reason, null, false, false);
        this.kind = kind;
    }

    public static Declined forbidden(String reason) {
        return new Declined(Kind.FORBIDDEN, reason);
    }

    /** There is no such thing, or none that the caller may know of. */
    public static Declined notFound(String what, String name) {
        return new Declined(Kind.NOT_FOUND, "there is no " + what + " " + SafeText.quoted(name));
    }

    public static Declined conflict(String reason) {
        return new Declined(Kind.CONFLICT, reason);
    }

    public Kind kind() {
        return kind;
    }
}
