package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;

/** No voucher. The message says why, and may be shown to whoever asked. */
public final class VoucherRefusedException extends RuntimeException {
    private final Kind kind;
    private final Check check;
    private final Concern concern;
    private final boolean hasPledgesSignature;

    public enum Kind {
        MALFORMED,
        FORBIDDEN,
        UNKNOWN_DEVICE,
        UNACCEPTABLE_FORMAT
    }

    /** What it may mean, beyond a mistake. */
    public enum Concern {
        NONE,
        STRANGER,
        SECOND_DOMAIN
    }

    VoucherRefusedException(Kind kind, Check check, String reason) {
        this(kind, check, reason, Concern.NONE);
    }

    VoucherRefusedException(Kind kind, Check check, String reason, Concern concern) {
        this(kind, check, reason, concern, false);
    }

    VoucherRefusedException(Kind kind, Check check, String reason, Concern concern, boolean hasPledgesSignature) {
        super(reason, null, false, false);
        this.kind = kind;
        this.check = check;
        this.concern = concern;
        this.hasPledgesSignature = hasPledgesSignature;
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

    /** Whether the request held one that verified. */
    public boolean hasPledgesSignature() {
        return hasPledgesSignature;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }
}
