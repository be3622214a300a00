package org.vouchsafe.registrar.pledges;

import org.vouchsafe.crypto.internal.Values;

/** A pledge's onboarding state. */
public enum State {
    AWAITING_APPROVAL,
    APPROVED,
    /** Refused by the admission policy, by the registrar's own checks, or by the MASA. */
    REFUSED,
    VOUCHER_SENT,
    VOUCHER_REJECTED,
    /** The audit log has not been checked yet. */
    VOUCHER_ACCEPTED,
    /** On hold for the operator's decision, because of the audit log. */
    HELD,
    /** It may enroll. */
    ADMITTED,
    ENROLLED,
    ENROLLMENT_FAILED,
    /** It has reported that its LDevID works. */
    ONBOARDED,
    /** Its LDevIDs have been revoked. It may onboard again if it is admitted again. */
    REVOKED,
    DENIED;

    @Override
    public String toString() {
        return Values.word(this);
    }
}
