package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;

/** No voucher. The message says why, and may be shown to whoever asked. */
public final class Refusal extends RuntimeException {
    private final Kind kind;
    private final Check check;

    public enum Kind {
        MALFORMED,
        FORBIDDEN,
        UNKNOWN_DEVICE,
        UNACCEPTABLE_FORMAT
    }

    private final Concern concern;

    /** What it may mean, beyond a mistake. */
    public enum Concern {
        NONE,
        STRANGER,
        SECOND_DOMAIN
    }

    Refusal(Kind kind, Check check, String reason) {
        this(kind, check, reason, Concern.NONE);
    }

    Refusal(Kind kind, Check check, String reason, Concern concern) {
        super(reason, null, false, false);
        this.concern = concern;
        this.kind = kind;
        this.check = check;
    }

    public Kind kind() {
        return kind;
    }

    /** The first check that failed. */
    public Check check() {
        return check;
    }

    public Concern concern() {
        return concern;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }
}
