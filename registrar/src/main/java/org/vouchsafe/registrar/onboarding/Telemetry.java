package org.vouchsafe.registrar.onboarding;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.registrar.pledges.OwnCertificates;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.StatusReport;

/** Processes a pledge's voucher status, and then checks its audit log (RFC 8995 sections 5.7 and 5.8). */
public final class Telemetry {
    private static final Logger LOG = LoggerFactory.getLogger(Telemetry.class);

    private final OwnCertificates domain;
    private final Pledges pledges;
    private final Watch watch;
    private final Executor workers;
    private final InstantSource clock;

    public Telemetry(OwnCertificates domain, Pledges pledges, Watch watch, Executor workers, InstantSource clock) {
        this.clock = clock;
        this.watch = watch;
        this.domain = domain;
        this.pledges = pledges;
        this.workers = workers;
    }

    /** Completes once the audit log has been checked, or has turned out to be unavailable for now. */
    public CompletableFuture<PledgeRecord> voucherStatus(Identity pledge, StatusReport report) {
        log(pledge.toString(), "voucher", report);
        return audit(pledge, pledges.update(pledge, (sql, record) -> {
            if (record.state() != State.VOUCHER_SENT) {
                return record.reason().isEmpty()
                        ? record.in(State.REFUSED, "the device reported a voucher status, but was never sent a voucher")
                        : record;
            }
            if (report.status()) {
                return record.in(State.VOUCHER_ACCEPTED, "waiting for its audit log");
            }
            LoadedVouchers.markRejected(sql, pledge, record);
            return record.in(
                    State.VOUCHER_REJECTED,
                    "the pledge reported: " + report.reason().orElse("(no reason)"));
        }));
    }

    /** Fetches and checks the audit log, if the pledge is waiting for that. */
    CompletableFuture<PledgeRecord> audit(Identity pledge, PledgeRecord record) {
        if (record.state() != State.VOUCHER_ACCEPTED) {
            return CompletableFuture.completedFuture(record);
        }
        Optional<Bytes> request = record.audit().request();
        CompletableFuture<AuditLog> log = request.filter(
                        ours -> pledge.manufacturer().hasAuditLog())
                .map(ours -> pledge.manufacturer()
                        .masa()
                        .auditLog(pledge.masaUrl(), ours, Format.detect(ours).orElseThrow()))
                .orElseGet(() -> CompletableFuture.completedFuture(new AuditLog(List.of(), AuditLog.Truncation.NONE)));
        return log.handleAsync(
                (settled, failure) -> {
                    UnaryOperator<PledgeRecord> verdict =
                            request.isEmpty() && record.audit().objects()
                                    ? latest -> latest.in(
                                            State.HELD,
                                            latest.audit().objection() + "; a loaded voucher does not release the hold")
                                    : verdict(pledge, log, request);
                    // The pledge may have started over in the meantime, in which case this log does not apply to its
                    // new attempt.
                    PledgeRecord judged = pledges.update(
                            pledge,
                            (sql, latest) -> latest.state() == State.VOUCHER_ACCEPTED
                                            && latest.audit().request().equals(request)
                                    ? verdict.apply(latest)
                                    : latest);
                    watch.judged(judged);
                    return judged;
                },
                workers);
    }

    /**
     * Checks the audit log before the voucher is sent, for a device that will not report a voucher status. If the log
     * cannot be fetched, this fails with a {@link PledgeRejectedException} and any hold remains.
     */
    CompletableFuture<Void> auditInAdvance(Identity pledge, Bytes request) {
        if (!pledge.manufacturer().hasAuditLog()) {
            return CompletableFuture.allOf();
        }
        return pledge.manufacturer()
                .masa()
                .auditLog(pledge.masaUrl(), request, Format.CMS)
                .thenAcceptAsync(
                        log -> {
                            List<String> concerns = LogJudge.concerns(log, domain.recognizer());
                            PledgeRecord judged = pledges.update(pledge, (sql, record) -> {
                                PledgeRecord next = record.judged(concerns);
                                return next.audit().objects() ? next.in(State.HELD, String.join("; ", concerns)) : next;
                            });
                            if (judged.audit().objects()) {
                                watch.judged(judged);
                            }
                        },
                        workers);
    }

    static void log(String who, String what, StatusReport report) {
        if (report.version() > 1) {
            LOG.warn(
                    "{} sent {} status in version {}, but this registrar supports version 1",
                    who,
                    what,
                    report.version());
        }
        if (report.status()) {
            LOG.debug("{} reports {} success", who, what);
        } else {
            LOG.warn(
                    "{} reports {} failure: {}",
                    who,
                    what,
                    SafeText.quoted(report.reason().orElse("")));
        }
    }

    private UnaryOperator<PledgeRecord> verdict(
            Identity pledge, CompletableFuture<AuditLog> log, Optional<Bytes> request) {
        try {
            List<String> concerns = LogJudge.concerns(Threads.await(log), domain.recognizer());
            return record -> judged(record, concerns);
        } catch (PledgeRejectedException failed) {
            if (failed.kind().status() < 500) {
                // An operator's approval is stored as a hash of this text, so rewording it would cancel approvals.
                String refusal = "its audit log is not to be had: " + failed.reason();
                // A refusal to send the log now does not cancel what an earlier log showed.
                return record -> record.audit().objects()
                        ? record.in(State.HELD, record.audit().objection() + "; since then: " + refusal)
                        : judged(record, List.of(refusal));
            }
            String why = "its audit log could not be fetched: " + failed.reason();
            if (pledge.manufacturer().waitsForCloudAuditLog()
                    || request.filter(CloudAdmission::isLogRequest).isEmpty()) {
                return record -> record.in(State.VOUCHER_ACCEPTED, why);
            }
            LOG.warn("{} is admitted on the allowlist alone, because {}", pledge, SafeText.of(why));
            return record -> record.judged(List.of())
                    .admitted(clock.instant(), "admitted on the allowlist alone, because " + why);
        }
    }

    private PledgeRecord judged(PledgeRecord record, List<String> concerns) {
        PledgeRecord judged = record.judged(concerns);
        return judged.audit().objects()
                ? judged.in(State.HELD, String.join("; ", concerns))
                : judged.admitted(clock.instant(), "waiting for it to enroll");
    }
}
