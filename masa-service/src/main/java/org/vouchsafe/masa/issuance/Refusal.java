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

    Refusal(Kind kind, Check check, String reason) {
        super(reason, null, false, false);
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

    public String reason() {
        return requireNonNull(getMessage());
    }
}
