package org.vouchsafe.registrar.pledges;

import org.vouchsafe.crypto.internal.Values;

/** How far a pledge has come. */
public enum State {
    AWAITING_APPROVAL,
    APPROVED,
    /** By the admission policy, by our own checks, or by the MASA. */
    REFUSED,
    VOUCHER_SENT,
    VOUCHER_REJECTED,
    /** The audit log has yet to be judged. */
    VOUCHER_ACCEPTED,
    /** For the operator, because of the audit log. */
    HELD,
    /** It may enroll. */
    ADMITTED,
    ENROLLED,
    ENROLLMENT_FAILED,
    /** It has reported that its LDevID works. */
    ONBOARDED,
    /** Its LDevIDs have been revoked. It may onboard anew, if it is admitted anew. */
    REVOKED,
    DENIED;

    @Override
    public String toString() {
        return Values.word(this);
    }
}
