package org.vouchsafe.registrar.onboarding;

import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.PledgeRecord.Ruling;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.server.store.Sql;

/** Whether this domain wants a device, before any MASA is asked (RFC 8995 section 5.3). */
public final class Admission {
    private final Policy policy;

    /** What becomes of a trusted manufacturer's device that is neither listed nor approved. */
    public enum Policy {
        /** It is admitted. */
        ANY,
        /** It is refused. */
        LISTED,
        /** It waits for the operator. */
        APPROVED
    }

    public Admission(Policy policy) {
        this.policy = policy;
    }

    /**
     * Throws a {@link PledgeRejectedException} unless the device is wanted.
     *
     * @param hasLoadedVoucher loading one is the operator's word too
     */
    void require(Sql sql, Identity pledge, PledgeRecord record, boolean hasLoadedVoucher) {
        if (isDenied(sql, pledge, record)) {
            throw denied();
        }
        if (policy == Policy.ANY
                || record.ruling() == Ruling.APPROVED
                || hasLoadedVoucher
                || Allowlist.has(sql, pledge)) {
            return;
        }
        throw policy == Policy.LISTED
                ? new PledgeRejectedException(
                        PledgeRejectedException.Kind.NOT_ACCEPTABLE, "this device is not on the registrar's allowlist")
                : new PledgeRejectedException(
                        PledgeRejectedException.Kind.PENDING, "waiting for the operator's approval");
    }

    static boolean isDenied(Sql sql, Identity pledge, PledgeRecord record) {
        return record.ruling() == Ruling.DENIED
                || (record.ruling() != Ruling.APPROVED && Pledges.wasDeniedByAnotherName(sql, pledge));
    }

    static PledgeRejectedException denied() {
        return new PledgeRejectedException(
                PledgeRejectedException.Kind.FORBIDDEN, "the operator has denied this device");
    }
}
