package org.vouchsafe.registrar.onboarding;

import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.ProgressType;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.Nonce;

/**
 * BRSKI's admission, audit log, states and CA, for a device that bootstraps by SZTP (RFC 8572). Calls fail with a
 * {@link PledgeRejectedException}.
 */
public final class SztpAdmission {
    private static final Set<State> UNDER_WAY_OR_DONE =
            EnumSet.of(State.VOUCHER_SENT, State.VOUCHER_ACCEPTED, State.ADMITTED, State.ENROLLED, State.ONBOARDED);

    private final OnboardingServices services;
    private final Pledges pledges;
    private final Admission admission;
    private final LoadedVouchers loaded;
    private final Issuance issuance;
    private final Watch watch;
    private final Supplier<Credential> own;
    private final InstantSource clock;

    public SztpAdmission(
            OnboardingServices services,
            Pledges pledges,
            Admission admission,
            LoadedVouchers loaded,
            Issuance issuance,
            Watch watch,
            Supplier<Credential> own,
            InstantSource clock) {
        this.services = services;
        this.pledges = pledges;
        this.admission = admission;
        this.loaded = loaded;
        this.issuance = issuance;
        this.watch = watch;
        this.own = own;
        this.clock = clock;
    }

    /**
     * Runs a step, and records a rejection in the device's state. A "nothing is staged" rejection does not reset a
     * device that has already made progress.
     */
    public <T> T noting(Identity device, Supplier<T> step) {
        try {
            return PledgeRejectedException.from(step);
        } catch (PledgeRejectedException rejection) {
            if (rejection.kind() == PledgeRejectedException.Kind.UNKNOWN
                    && pledges.read(device, (sql, record) -> UNDER_WAY_OR_DONE.contains(record.state()))) {
                throw rejection;
            }
            return services.relay().noting(device, () -> {
                throw rejection;
            });
        }
    }

    /**
     * Throws unless the domain admits the device. A device on hold passes, so that its audit log can be checked again.
     */
    public void requireWanted(Identity device) {
        services.manufacturers().requireNotRevoked(device);
        boolean hasVoucher = loaded.admits(device);
        pledges.read(device, (sql, record) -> {
            admission.require(sql, device, record, hasVoucher);
            return record;
        });
    }

    /** Explains a rejection to the operator, including why a loaded voucher did not admit the device. */
    public String explain(Identity device, PledgeRejectedException rejection) {
        boolean unwanted = rejection.kind() == PledgeRejectedException.Kind.PENDING
                || rejection.kind() == PledgeRejectedException.Kind.NOT_ACCEPTABLE;
        return rejection.reason()
                + Optional.of(device)
                        .filter(any -> unwanted)
                        .flatMap(loaded::whyNoneAdmits)
                        .map(fault -> "; its loaded voucher does not admit it, because " + fault)
                        .orElse("");
    }

    /**
     * Gets a voucher with the device's nonce, and checks the audit log. The request encloses no pledge request, because
     * SZTP has none.
     */
    public CompletableFuture<Artifact> voucherFor(Identity device, Bytes nonce, Executor workers) {
        Bytes request = RegistrarRequests.sign(device, Optional.of(Nonce.of(nonce)), own.get(), clock.instant());
        List<Format> cms = List.of(Format.CMS);
        CompletableFuture<Bytes> answer =
                device.manufacturer().masa().voucher(device.masaUrl(), request, Format.CMS, cms);
        return answer.handleAsync(
                        (settled, failure) ->
                                VoucherRelay.voucherIn(watch.calling(device, answer), device.serial(), cms),
                        workers)
                .thenCompose(voucher ->
                        services.telemetry().auditInAdvance(device, request).thenApply(judged -> voucher));
    }

    /** Call this before sending a redirect. */
    public void recordRedirect(Identity device, boolean withVoucher) {
        change(
                device,
                record -> record.in(withVoucher ? State.VOUCHER_SENT : State.APPROVED, "sent an SZTP redirect")
                        .starting(PledgeRecord.Attempt.NONE, Optional.empty()));
    }

    /** Call this before sending onboarding information. */
    public PledgeRecord recordOnboarding(Identity device) {
        return change(device, record -> record.admitted(clock.instant(), "sent its onboarding information by SZTP"));
    }

    /**
     * Records onboarding and issues an LDevID, for a CSR that arrived on a TLS session authenticated with the IDevID
     * (RFC 9646 section 4.2).
     */
    public CompletableFuture<Cert> recordOnboarding(Identity device, Bytes csr) {
        CertificateRequest request = Enrollment.read(() -> CertificateRequest.pkcs10(csr), device.names())
                .sentBy(device.idevid());
        boolean hasVoucher = loaded.admits(device);
        return issuance.issue(new Issuance.Order(
                recordOnboarding(device), request, device.idevid().key(), Optional.empty(), (sql, record) -> {
                    requireFree(sql, device, record, hasVoucher);
                    if (!Enrollment.MAY_ENROLL.contains(record.state())) {
                        throw new PledgeRejectedException(
                                PledgeRejectedException.Kind.FORBIDDEN,
                                "this bootstrapping attempt is no longer active; start again");
                    }
                }));
    }

    /**
     * Records a device's progress report. A report can only end an attempt that is in progress, and never admits a
     * device.
     */
    public void recordReport(Identity device, ProgressReport report, Consumer<Sql> more) {
        boolean hasVoucher = loaded.admits(device);
        pledges.update(device, (sql, record) -> {
            requireFree(sql, device, record, hasVoucher);
            more.accept(sql);
            if (!Enrollment.MAY_ENROLL.contains(record.state())) {
                return record;
            } else if (report.type().isError()) {
                return record.in(
                        State.ENROLLMENT_FAILED,
                        "the device reported " + report.type() + ": "
                                + report.message().orElse("(no message)"));
            }
            return report.type() == ProgressType.BOOTSTRAP_COMPLETE
                    ? record.in(State.ONBOARDED, "the device reported bootstrap-complete")
                    : record;
        });
    }

    /**
     * The operator may have denied the device since the request began, so admission is checked again under the lock.
     */
    private PledgeRecord change(Identity device, UnaryOperator<PledgeRecord> change) {
        boolean hasVoucher = loaded.admits(device);
        return pledges.update(device, (sql, record) -> {
            requireFree(sql, device, record, hasVoucher);
            return change.apply(record);
        });
    }

    private void requireFree(Sql sql, Identity device, PledgeRecord record, boolean hasVoucher) {
        admission.require(sql, device, record, hasVoucher);
        Enrollment.requireNotBarred(record);
    }
}
