package org.vouchsafe.registrar.onboarding;

import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.PledgeRecord.Ruling;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.server.store.Sql;

/** Decides whether this domain accepts a device, before the MASA is contacted (RFC 8995 section 5.3). */
public final class Admission {
    private final Policy policy;

    /** What happens to a device from a trusted manufacturer that is neither on the allowlist nor approved. */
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
     * Throws a {@link PledgeRejectedException} unless the device is admitted.
     *
     * @param hasLoadedVoucher whether the operator has loaded a voucher for the device, which counts as approval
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
