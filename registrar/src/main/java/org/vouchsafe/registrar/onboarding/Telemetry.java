package org.vouchsafe.registrar.onboarding;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.Identity;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.pledges.PledgeRecord;
import org.vouchsafe.registrar.pledges.Pledges;
import org.vouchsafe.registrar.pledges.State;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.StatusReport;

/** Takes a pledge's word on its voucher, and then judges its audit log (RFC 8995 sections 5.7 and 5.8). */
public final class Telemetry {
    private static final Logger LOG = LoggerFactory.getLogger(Telemetry.class);

    private final Supplier<List<Cert>> domain;
    private final Pledges pledges;
    private final Watch watch;
    private final Executor workers;

    /** The domain is every certificate by which a MASA may know us. */
    public Telemetry(Supplier<List<Cert>> domain, Pledges pledges, Watch watch, Executor workers) {
        this.watch = watch;
        this.domain = domain;
        this.pledges = pledges;
        this.workers = workers;
    }

    /** Completes once the log has been judged, or has proved to be out of reach for now. */
    public CompletableFuture<PledgeRecord> voucherStatus(Identity pledge, StatusReport report) {
        log(pledge.toString(), "voucher", report);
        return audit(pledge, pledges.update(pledge, record -> {
            if (record.state() != State.VOUCHER_SENT) {
                return record.reason().isEmpty()
                        ? record.in(State.REFUSED, "it reported on a voucher that it was never sent")
                        : record;
            }
            return report.status()
                    ? record.in(State.VOUCHER_ACCEPTED, "waiting for its audit log")
                    : record.in(
                            State.VOUCHER_REJECTED,
                            "the pledge says: " + report.reason().orElse("(no reason)"));
        }));
    }

    /** Fetches and judges the audit log, if the pledge is waiting for that. */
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
                                            "it was held for its audit log, and a loaded voucher does not lift that")
                                    : verdict(log);
                    // The pledge may have started over meanwhile, and this log then says nothing of its new attempt.
                    PledgeRecord judged = pledges.update(
                            pledge,
                            latest -> latest.state() == State.VOUCHER_ACCEPTED
                                            && latest.audit().request().equals(request)
                                    ? verdict.apply(latest)
                                    : latest);
                    watch.judged(judged);
                    return judged;
                },
                workers);
    }

    static void log(String who, String what, StatusReport report) {
        if (report.version() > 1) {
            LOG.warn(
                    "{} sent {} status in version {}, and this registrar knows version 1", who, what, report.version());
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

    private UnaryOperator<PledgeRecord> verdict(CompletableFuture<AuditLog> log) {
        try {
            return judged(LogJudge.concerns(Threads.await(log), domain.get()));
        } catch (PledgeRejectedException failed) {
            String why = "its audit log is not to be had: " + failed.reason();
            return failed.kind().status() >= 500
                    ? record -> record.in(State.VOUCHER_ACCEPTED, why)
                    : judged(List.of(why));
        }
    }

    private static UnaryOperator<PledgeRecord> judged(List<String> concerns) {
        Optional<Bytes> digest =
                Optional.of(Bytes.utf8(String.join("\n", concerns)).sha256());
        return record -> concerns.isEmpty() || digest.equals(record.audit().excused())
                ? record.in(State.ADMITTED, "waiting for it to enroll").audited(Optional.empty(), Optional.empty())
                : record.in(State.HELD, String.join("; ", concerns)).audited(Optional.empty(), digest);
    }
}
