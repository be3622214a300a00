package org.vouchsafe.registrar.onboarding;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.CarriedObjects;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;

/** Gets a voucher for a pledge (RFC 8995 sections 5.2 to 5.6). Any refusal is recorded for the operator. */
public final class VoucherRelay {
    private final Supplier<Credential> own;
    private final Manufacturers manufacturers;
    private final Pledges pledges;
    private final Admission admission;
    private final LoadedVouchers loaded;
    private final Watch watch;
    private final Executor workers;
    private final InstantSource clock;

    public VoucherRelay(
            Supplier<Credential> own,
            Manufacturers manufacturers,
            Pledges pledges,
            Admission admission,
            LoadedVouchers loaded,
            Watch watch,
            Executor workers,
            InstantSource clock) {
        this.watch = watch;
        this.own = own;
        this.manufacturers = manufacturers;
        this.admission = admission;
        this.loaded = loaded;
        this.pledges = pledges;
        this.workers = workers;
        this.clock = clock;
    }

    /**
     * Handles a request that the pledge sent directly. Fails with a {@link PledgeRejectedException}.
     *
     * @param acceptable the formats that the pledge accepts, in order of preference
     */
    public CompletableFuture<Artifact> request(Identity pledge, Bytes body, Format format, List<Format> acceptable) {
        Credential registrar = own.get();
        PledgeRequest request = noting(
                pledge, () -> PledgeRequest.direct(pledge, Artifact.read(body, format), registrar.certificate()));
        return obtain(request, registrar, acceptable);
    }

    CompletableFuture<Artifact> obtain(PledgeRequest request, Credential registrar, List<Format> acceptable) {
        Identity pledge = request.pledge();
        List<LoadedVouchers.Loaded> candidates = loaded.find(pledge, request.serial(), acceptable);
        boolean justRejected = noting(pledge, () -> {
            manufacturers.requireNotRevoked(pledge);
            return pledges.read(pledge, (sql, record) -> {
                admission.require(sql, pledge, record, !candidates.isEmpty());
                return record.state() == State.VOUCHER_REJECTED;
            });
        });
        Optional<LoadedVouchers.Loaded> usable =
                candidates.stream().filter(each -> !each.rejected()).findFirst();
        // A pledge that has just rejected a voucher may require a nonce, so try the MASA instead of another loaded
        // voucher.
        if (usable.isEmpty() || justRejected) {
            return fromMasa(request, registrar, acceptable, !candidates.isEmpty());
        }
        recordSent(request, true, usable.map(LoadedVouchers.Loaded::hash), Optional.empty());
        return CompletableFuture.completedFuture(usable.get().voucher());
    }

    /**
     * Throws if a request carried by an agent is a replay. The request of the current attempt may be repeated, because
     * its response may have been lost.
     */
    static void requireUnused(Sql sql, Bytes carried, PledgeRecord record) {
        if (CarriedObjects.wasTaken(sql, carried)
                && !record.attempt().carriedRequest().equals(Optional.of(carried))) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.FORBIDDEN,
                    "this request has already been used. Collect a new one from the device");
        }
    }

    /**
     * The operator may have denied the device while the MASA was responding, so admission is checked again.
     *
     * @param ours the registrar's request, used later to fetch the audit log; empty for a loaded voucher, which is
     *     admitted without a log
     */
    private void recordSent(
            PledgeRequest request, boolean hasLoadedVoucher, Optional<Bytes> loadedVoucher, Optional<Bytes> ours) {
        Identity pledge = request.pledge();
        noting(
                pledge,
                () -> pledges.update(pledge, (sql, record) -> {
                    admission.require(sql, pledge, record, hasLoadedVoucher);
                    request.carriedName().ifPresent(name -> {
                        requireUnused(sql, name, record);
                        CarriedObjects.take(sql, name);
                    });
                    return record.in(State.VOUCHER_SENT, "waiting for its voucher status")
                            .starting(new PledgeRecord.Attempt(request.carriedName(), loadedVoucher), ours);
                }));
    }

    private CompletableFuture<Artifact> fromMasa(
            PledgeRequest request, Credential registrar, List<Format> acceptable, boolean hasLoadedVoucher) {
        Identity pledge = request.pledge();
        MasaUri masa = noting(pledge, pledge::masaUrl);
        Bytes ours = noting(pledge, () -> request.wrap(registrar, clock.instant()));
        CompletableFuture<Bytes> answer =
                pledge.manufacturer().masa().voucher(masa, ours, request.format(), acceptable);
        return answer.handleAsync(
                (settled, failure) -> {
                    Artifact voucher = noting(
                            pledge, () -> voucherIn(watch.calling(pledge, answer), request.serial(), acceptable));
                    recordSent(request, hasLoadedVoucher, Optional.empty(), Optional.of(ours));
                    return voucher;
                },
                workers);
    }

    /**
     * Verifying the voucher is up to the pledge. The registrar only checks that it is a voucher for this pledge in an
     * acceptable format.
     */
    static Artifact voucherIn(Bytes answer, String serial, List<Format> acceptable) {
        try {
            Artifact voucher = Artifact.read(answer);
            VoucherData data = voucher.data();
            if (data.structure() != Structure.VOUCHER
                    || !data.serialNumber().equals(serial)
                    || !acceptable.contains(voucher.format())) {
                throw new MalformedException("it is not for this device, or not in a requested format");
            }
            return voucher;
        } catch (MalformedException e) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.MASA_FAILED,
                    "the MASA's response is not a usable voucher: " + e.getMessage());
        }
    }

    /** Runs a step, and records a rejection for the operator. */
    <T> T noting(Identity pledge, Supplier<T> step) {
        try {
            return PledgeRejectedException.from(step);
        } catch (PledgeRejectedException rejection) {
            State state =
                    rejection.kind() == PledgeRejectedException.Kind.PENDING ? State.AWAITING_APPROVAL : State.REFUSED;
            pledges.update(pledge, (sql, record) -> record.in(state, rejection.reason()));
            throw rejection;
        }
    }
}
