package org.vouchsafe.registrar.onboarding;

import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.PledgeRecord.Ruling;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;

/** Whether this domain wants a device, before any MASA is asked (RFC 8995 section 5.3). */
public final class Admission {
    private final Policy policy;
    private final Pledges pledges;
    private final Allowlist allowlist;

    /** What becomes of a trusted manufacturer's device that is neither listed nor approved. */
    public enum Policy {
        /** It is admitted. */
        ANY,
        /** It is refused. */
        LISTED,
        /** It waits for the operator. */
        APPROVED
    }

    public Admission(Policy policy, Pledges pledges, Allowlist allowlist) {
        this.policy = policy;
        this.pledges = pledges;
        this.allowlist = allowlist;
    }

    /**
     * Throws a {@link PledgeRejectedException} unless the device is wanted.
     *
     * @param hasLoadedVoucher loading one is the operator's word too
     */
    void require(Identity pledge, boolean hasLoadedVoucher) {
        if (isExpected(pledge) || hasLoadedVoucher || policy == Policy.ANY) {
            return;
        }
        throw policy == Policy.LISTED
                ? new PledgeRejectedException(
                        PledgeRejectedException.Kind.NOT_ACCEPTABLE, "this device is not on the registrar's list")
                : new PledgeRejectedException(
                        PledgeRejectedException.Kind.PENDING, "waiting for the operator's approval");
    }

    /** Whether the operator has named the device. Throws a {@link PledgeRejectedException} if that was to deny it. */
    boolean isExpected(Identity pledge) {
        Ruling ruling = pledges.find(PledgeRecord.Key.of(pledge))
                .map(PledgeRecord::ruling)
                .orElse(Ruling.NONE);
        if (ruling == Ruling.DENIED || (ruling != Ruling.APPROVED && pledges.wasDeniedByAnotherName(pledge))) {
            throw denied();
        }
        return ruling == Ruling.APPROVED || allowlist.has(pledge);
    }

    /** Admits a device that is listed as getting its voucher from a cloud registrar. Does nothing for any other. */
    void admitIfFromCloud(Identity pledge) {
        if (allowlist.hasForCloud(pledge) && !pledges.wasDeniedByAnotherName(pledge)) {
            pledges.update(
                    pledge,
                    (sql, record) -> record.ruling() != Ruling.DENIED
                                    && !record.audit().objects()
                                    && Allowlist.useForCloud(sql, pledge)
                            ? record.in(State.ADMITTED, "listed as having its voucher from a cloud registrar")
                            : record);
        }
    }

    static PledgeRejectedException denied() {
        return new PledgeRejectedException(
                PledgeRejectedException.Kind.FORBIDDEN, "the operator has denied this device");
    }
}
