package org.vouchsafe.masa.issuance;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;

/** A request for a voucher was refused. The message says why, and may be shown to the requester. */
public final class VoucherRefusedException extends RuntimeException {
    private final Kind kind;
    private final Check check;
    private final Concern concern;
    private final boolean hasPledgesSignature;
    private final Optional<PossibleMatch> possibleMatch;

    public enum Kind {
        MALFORMED,
        FORBIDDEN,
        UNKNOWN_DEVICE,
        UNACCEPTABLE_FORMAT
    }

    /** What the refusal may indicate, other than a mistake. */
    public enum Concern {
        NONE,
        STRANGER,
        SECOND_DOMAIN
    }

    VoucherRefusedException(Kind kind, Check check, String reason) {
        this(kind, check, reason, Concern.NONE);
    }

    VoucherRefusedException(Kind kind, Check check, String reason, Concern concern) {
        this(kind, check, reason, concern, false, Optional.empty());
    }

    VoucherRefusedException(
            Kind kind,
            Check check,
            String reason,
            Concern concern,
            boolean hasPledgesSignature,
            Optional<PossibleMatch> possibleMatch) {
        super(reason, null, false, false);
        this.kind = kind;
        this.check = check;
        this.concern = concern;
        this.hasPledgesSignature = hasPledgesSignature;
        this.possibleMatch = possibleMatch;
    }

    static VoucherRefusedException withheld(PossibleMatch match) {
        String reason = "another record could refer to this device, and that record "
                + (match.record().blocked() ? "is blocked" : "has an owner")
                + ". No voucher is issued until the manufacturer joins the two or marks them as different devices";
        return new VoucherRefusedException(
                Kind.FORBIDDEN, Check.IDENTITY, reason, Concern.NONE, false, Optional.of(match));
    }

    /** Adds the device's serial number, for an order that fails as a whole. */
    VoucherRefusedException naming(String serial) {
        return new VoucherRefusedException(
                kind, check, SafeText.quoted(serial) + ": " + reason(), concern, hasPledgesSignature, possibleMatch);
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

    /** Whether the request contained a valid signature by the pledge. */
    public boolean hasPledgesSignature() {
        return hasPledgesSignature;
    }

    /** The record that put the device on hold, if there is one. */
    public Optional<PossibleMatch> possibleMatch() {
        return possibleMatch;
    }

    public String reason() {
        return requireNonNull(getMessage());
    }
}
