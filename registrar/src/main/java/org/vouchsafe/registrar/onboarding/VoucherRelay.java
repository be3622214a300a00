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
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.Structure;
import org.vouchsafe.voucher.VoucherData;

/** Gets a voucher for a pledge (RFC 8995 sections 5.2 to 5.6). Whatever stops it is kept for the operator. */
public final class VoucherRelay {
    private final Supplier<Credential> own;
    private final Pledges pledges;
    private final Admission admission;
    private final LoadedVouchers loaded;
    private final Watch watch;
    private final Executor workers;
    private final InstantSource clock;

    public VoucherRelay(
            Supplier<Credential> own,
            Pledges pledges,
            Admission admission,
            LoadedVouchers loaded,
            Watch watch,
            Executor workers,
            InstantSource clock) {
        this.watch = watch;
        this.own = own;
        this.admission = admission;
        this.loaded = loaded;
        this.pledges = pledges;
        this.workers = workers;
        this.clock = clock;
    }

    /**
     * For a pledge at the other end of the connection. Fails with a {@link PledgeRejectedException}.
     *
     * @param acceptable the formats that it reads, best first
     */
    public CompletableFuture<Artifact> request(Identity pledge, Bytes body, Format format, List<Format> acceptable) {
        Credential registrar = own.get();
        PledgeRequest request = noting(
                pledge, () -> PledgeRequest.direct(pledge, Artifact.read(body, format), registrar.certificate()));
        return obtain(request, registrar, acceptable);
    }

    CompletableFuture<Artifact> obtain(PledgeRequest request, Credential registrar, List<Format> acceptable) {
        Identity pledge = request.pledge();
        Optional<Artifact> inStock = loaded.find(pledge, request.serial(), acceptable);
        noting(pledge, () -> {
            admission.require(pledge, inStock.isPresent());
            return true;
        });
        // A pledge that has just turned a voucher down may insist on a nonce, so the MASA gets a turn.
        if (inStock.isEmpty()
                || pledges.find(PledgeRecord.Key.of(pledge))
                        .filter(record -> record.state() == State.VOUCHER_REJECTED)
                        .isPresent()) {
            return fromMasa(request, registrar, acceptable, inStock.isPresent());
        }
        return CompletableFuture.completedFuture(sent(pledge, inStock.get(), Optional.empty()));
    }

    /** The request is kept for fetching the audit log; a loaded voucher has none, and is admitted without a log. */
    private Artifact sent(Identity pledge, Artifact voucher, Optional<Bytes> request) {
        PledgeRecord after = pledges.update(
                pledge,
                record -> record.in(State.VOUCHER_SENT, "waiting for its voucher status")
                        .audited(request, record.audit().concerns()));
        if (after.state() == State.DENIED) {
            throw Admission.denied();
        }
        return voucher;
    }

    private CompletableFuture<Artifact> fromMasa(
            PledgeRequest request, Credential registrar, List<Format> acceptable, boolean hasLoadedVoucher) {
        Identity pledge = request.pledge();
        MasaUri masa = noting(pledge, pledge::masaUrl);
        Bytes ours = noting(pledge, () -> request.wrap(registrar, clock.instant()));
        CompletableFuture<Bytes> answer =
                pledge.manufacturer().masa().voucher(masa, ours, request.format(), acceptable);
        return answer.handleAsync(
                (settled, failure) -> sent(
                        pledge,
                        noting(pledge, () -> {
                            // The operator may have withdrawn an approval while the MASA thought.
                            admission.require(pledge, hasLoadedVoucher);
                            return voucherIn(watch.calling(pledge, answer), request.serial(), acceptable);
                        }),
                        Optional.of(ours)),
                workers);
    }

    /** Whether to trust the voucher is the pledge's affair. We only make sure that it is one, and is this pledge's. */
    private static Artifact voucherIn(Bytes answer, String serial, List<Format> acceptable) {
        try {
            Artifact voucher = Artifact.read(answer);
            VoucherData data = voucher.data();
            if (data.structure() != Structure.VOUCHER
                    || !data.serialNumber().equals(serial)
                    || !acceptable.contains(voucher.format())) {
                throw new MalformedException("it is not for this device, or not in a format that was asked for");
            }
            return voucher;
        } catch (MalformedException e) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.MASA_FAILED,
                    "the MASA's answer is no usable voucher: " + e.getMessage());
        }
    }

    /** Runs a step, and keeps its rejection for the operator. */
    <T> T noting(Identity pledge, Supplier<T> step) {
        try {
            return PledgeRejectedException.from(step);
        } catch (PledgeRejectedException rejection) {
            State state =
                    rejection.kind() == PledgeRejectedException.Kind.PENDING ? State.AWAITING_APPROVAL : State.REFUSED;
            pledges.update(pledge, record -> record.in(state, rejection.reason()));
            throw rejection;
        }
    }
}
