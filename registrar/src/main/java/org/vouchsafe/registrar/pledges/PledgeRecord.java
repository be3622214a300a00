package org.vouchsafe.registrar.pledges;

import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Identity;

/**
 * One pledge's progress.
 *
 * @param reason why it is in this state, for the operator
 * @param admittedAt when it was last admitted, which nothing that it says afterwards can move
 */
public record PledgeRecord(
        Key key,
        String manufacturer,
        State state,
        String reason,
        Ruling ruling,
        Audit audit,
        Attempt attempt,
        Optional<Instant> admittedAt,
        Instant firstSeen,
        Instant updatedAt) {
    private static final int MAX_REASON = 1000;
    private static final Set<State> SETBACKS =
            EnumSet.of(State.AWAITING_APPROVAL, State.REFUSED, State.VOUCHER_REJECTED);
    private static final Set<State> ENDS =
            EnumSet.of(State.ONBOARDED, State.VOUCHER_REJECTED, State.ENROLLMENT_FAILED, State.REVOKED, State.DENIED);

    /** A device: a serial number under a CA. */
    public record Key(String serial, Bytes issuer) {
        public static Key of(Identity pledge) {
            return new Key(pledge.serial(), pledge.issuer());
        }
    }

    /** What the operator has said. */
    public enum Ruling {
        NONE,
        APPROVED,
        DENIED
    }

    /**
     * The judgment of the audit log.
     *
     * @param request ours, with which the log is still to be fetched
     * @param concerns a hash of what was wrong with the log
     * @param findings the same in words
     * @param excused a hash of concerns that the operator has approved
     */
    public record Audit(
            Optional<Bytes> request, Optional<Bytes> concerns, Optional<String> findings, Optional<Bytes> excused) {
        static final Audit NONE = new Audit(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

        /** Whether the last log that was judged broke policy, and the operator has not approved it. */
        public boolean objects() {
            return concerns.isPresent() && !concerns.equals(excused);
        }

        /** Why it objects. */
        public String objection() {
            return findings.orElse("the device was put on hold because of its audit log");
        }
    }

    /**
     * What the attempt under way rests on.
     *
     * @param carriedRequest names the pledge's request, if an agent carried it
     * @param loadedVoucher the hash of the voucher that it was sent, if that was a loaded one
     */
    public record Attempt(Optional<Bytes> carriedRequest, Optional<Bytes> loadedVoucher) {
        public static final Attempt NONE = new Attempt(Optional.empty(), Optional.empty());
    }

    /** A denied pledge stays denied, whatever was under way when the operator spoke. A held one stays held if it fails anew. */
    public PledgeRecord in(State next, String why) {
        if (ruling == Ruling.DENIED && state == State.DENIED) {
            return this;
        }
        boolean held = audit.objects() && SETBACKS.contains(next);
        return new PledgeRecord(
                key,
                manufacturer,
                held ? State.HELD : next,
                tame(held ? audit.objection() + "; since then: " + why : why),
                ruling,
                audit,
                ENDS.contains(next) ? Attempt.NONE : attempt,
                admittedAt,
                firstSeen,
                updatedAt);
    }

    /** Free to enroll, from now on. */
    public PledgeRecord admitted(Instant now, String why) {
        return new PledgeRecord(
                        key,
                        manufacturer,
                        state,
                        reason,
                        ruling,
                        audit,
                        attempt,
                        Optional.of(now),
                        firstSeen,
                        updatedAt)
                .in(State.ADMITTED, why);
    }

    PledgeRecord of(String maker) {
        return new PledgeRecord(key, maker, state, reason, ruling, audit, attempt, admittedAt, firstSeen, updatedAt);
    }

    public PledgeRecord ruled(Ruling given) {
        return new PledgeRecord(
                key, manufacturer, state, reason, given, audit, attempt, admittedAt, firstSeen, updatedAt);
    }

    /** The request is the one to fetch its audit log with, if that is to be done. */
    public PledgeRecord starting(Attempt next, Optional<Bytes> request) {
        return with(new Audit(request, audit.concerns, audit.findings, audit.excused), next);
    }

    /** With what is wrong with its audit log, each as a sentence. */
    public PledgeRecord judged(List<String> concerns) {
        Optional<List<String>> some = Optional.of(concerns).filter(all -> !all.isEmpty());
        return with(
                new Audit(
                        Optional.empty(),
                        some.map(all -> Bytes.utf8(String.join("\n", all)).sha256()),
                        some.map(all -> tame(String.join("; ", all))),
                        audit.excused),
                attempt);
    }

    public PledgeRecord excusingConcerns() {
        return with(new Audit(audit.request, audit.concerns, audit.findings, audit.concerns), attempt);
    }

    private PledgeRecord with(Audit nextAudit, Attempt nextAttempt) {
        return new PledgeRecord(
                key, manufacturer, state, reason, ruling, nextAudit, nextAttempt, admittedAt, firstSeen, updatedAt);
    }

    private static String tame(String text) {
        return SafeText.of(text.substring(0, Math.min(text.length(), MAX_REASON)));
    }
}
