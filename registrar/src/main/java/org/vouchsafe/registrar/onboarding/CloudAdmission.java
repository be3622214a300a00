package org.vouchsafe.registrar.onboarding;

import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturer;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Leaf;

/**
 * Admits devices that got their voucher from a cloud registrar. This registrar never sees that voucher, and relies on
 * the operator's allowlist instead.
 */
public final class CloudAdmission {
    private final Pledges pledges;
    private final Supplier<Credential> own;
    private final InstantSource clock;

    public CloudAdmission(Pledges pledges, Supplier<Credential> own, InstantSource clock) {
        this.pledges = pledges;
        this.own = own;
        this.clock = clock;
    }

    /**
     * Returns the device's record. A device on the allowlist as a cloud device is treated as having accepted a voucher,
     * and its audit log is checked next.
     */
    PledgeRecord begin(Identity pledge) {
        PledgeRecord known = pledges.read(pledge, (sql, record) -> record);
        if (!pledges.read(pledge, (sql, record) -> Allowlist.hasForCloud(sql, pledge))) {
            return known;
        }
        Optional<Bytes> request = logRequest(pledge);
        return pledges.update(
                pledge,
                (sql, record) -> !Admission.isDenied(sql, pledge, record)
                                && !record.audit().objects()
                                && Allowlist.useForCloud(sql, pledge)
                        ? record.in(
                                        State.VOUCHER_ACCEPTED,
                                        "on the allowlist as a device that gets its voucher from a cloud registrar")
                                .starting(PledgeRecord.Attempt.NONE, request)
                        : record);
    }

    /** Whether an audit log request was created by this class. */
    static boolean isLogRequest(Bytes request) {
        return !Artifact.read(request).data().has(Leaf.PRIOR_SIGNED_VOUCHER_REQUEST);
    }

    /**
     * An audit log request is a registrar voucher request (RFC 8995 section 5.8), and does not have to enclose a
     * request from the pledge.
     */
    private Optional<Bytes> logRequest(Identity pledge) {
        Manufacturer maker = pledge.manufacturer();
        if (!maker.hasAuditLog()) {
            return Optional.empty();
        }
        try {
            PledgeRejectedException.from(pledge::masaUrl);
        } catch (PledgeRejectedException unknown) {
            if (maker.waitsForCloudAuditLog()) {
                throw unknown;
            }
            return Optional.empty();
        }
        return Optional.of(RegistrarRequests.sign(pledge, Optional.empty(), own.get(), clock.instant()));
    }
}
