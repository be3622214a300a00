package org.vouchsafe.masa.issuance;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.masa.audit.Recorded;
import org.vouchsafe.masa.audit.RefusalLog;
import org.vouchsafe.masa.audit.VoucherEntry;
import org.vouchsafe.masa.audit.VoucherLog;
import org.vouchsafe.masa.inventory.Inventory;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.revocation.Revocation;

/** Answers registrars' requests for vouchers. */
public final class Authority {
    private static final int ATTEMPTS = 4;

    private final Examiner examiner;
    private final Notary notary;
    private final BiConsumer<VoucherRefusedException, RefusalLog.Entry> refusals;
    private final InstantSource clock;

    private final Metrics metrics;
    private final ConcurrencyLimiter limiter = new ConcurrencyLimiter();

    public Authority(
            Inventory inventory,
            VoucherLog log,
            BiConsumer<VoucherRefusedException, RefusalLog.Entry> refusals,
            Revocation revocation,
            Metrics metrics,
            InstantSource clock) {
        this.metrics = metrics;
        examiner = new Examiner(new Records.Stored(inventory, log), revocation);
        notary = new Notary(inventory, log);
        this.refusals = refusals;
        this.clock = clock;
    }

    public Examiner examiner() {
        return examiner;
    }

    /**
     * Issues a voucher, and returns it once its record is on disk.
     *
     * @param client who sent the request, for the refusal log
     * @throws VoucherRefusedException listing every check that failed
     */
    public Recorded issue(Submission submission, String client) {
        return limiter.run(() -> {
                    Findings reading = new Findings();
                    RegistrarRequest request = Examiner.open(submission, clock.instant(), reading)
                            .orElseThrow(() -> refuse(reading, Optional.empty(), client));
                    return begin(
                            request.serial(),
                            client,
                            (now, findings) -> examiner.decide(request, submission, now, findings));
                })
                .get();
    }

    /** Verifies one kind of request or order, and decides on it. */
    interface Case {
        Optional<Decision> decide(Instant now, Findings findings);
    }

    /** Signs now and waits later, so that an order's vouchers can share their fsyncs. */
    Supplier<Recorded> begin(String serial, String client, Case asking) {
        return begin(asking, findings -> refuse(findings, Optional.of(serial), client));
    }

    /**
     * Like {@link #begin}, for an order. Its refusals go only to its sender, because one large order would push
     * everything else out of the refusal log. Possible matches are still logged, because only staff can resolve them.
     */
    Supplier<Recorded> beginOrdered(String serial, String sender, Case asking) {
        return begin(asking, findings -> refuseOrdered(findings, serial, sender));
    }

    VoucherRefusedException refuseOrdered(Findings findings, String serial, String sender) {
        return findings.refusal().possibleMatch().isPresent()
                ? refuse(findings, Optional.of(serial), sender)
                : counted(findings);
    }

    /**
     * Records all of the vouchers. Returns empty, with none recorded, if the inventory changed first and they must be
     * decided again.
     */
    Optional<List<Recorded>> issueAll(List<Decision> decisions, VoucherLog.Precondition more) {
        Optional<List<Recorded>> recorded = Threads.await(notary.issueAll(decisions, more));
        recorded.ifPresent(all -> all.forEach(this::count));
        return recorded;
    }

    private void count(Recorded issued) {
        VoucherEntry entry = issued.entry();
        metrics.count(
                "vouchers",
                "format",
                entry.format().toString(),
                "assertion",
                entry.assertion().toString());
    }

    private Supplier<Recorded> begin(Case asking, Function<Findings, VoucherRefusedException> refusal) {
        CompletableFuture<Optional<Recorded>> first = attempt(asking, refusal);
        return () -> {
            Optional<Recorded> recorded = Threads.await(first);
            for (int attempts = 1; recorded.isEmpty() && attempts < ATTEMPTS; attempts++) {
                recorded = Threads.await(attempt(asking, refusal));
            }
            recorded.ifPresent(this::count);
            return recorded.orElseThrow(() -> new UnavailableException(
                    "the device's record changed repeatedly while the voucher was being issued; try again"));
        };
    }

    private CompletableFuture<Optional<Recorded>> attempt(
            Case asking, Function<Findings, VoucherRefusedException> refusal) {
        Findings findings = new Findings();
        return notary.issue(asking.decide(clock.instant(), findings).orElseThrow(() -> refusal.apply(findings)));
    }

    private VoucherRefusedException counted(Findings findings) {
        VoucherRefusedException refusal = findings.refusal();
        metrics.count("refusals", "check", refusal.check().toString());
        return refusal;
    }

    VoucherRefusedException refuse(Findings findings, Optional<String> serial, String client) {
        VoucherRefusedException refusal = counted(findings);
        refusals.accept(
                refusal,
                new RefusalLog.Entry(clock.instant(), serial, refusal.check().toString(), refusal.reason(), client));
        return refusal;
    }
}
