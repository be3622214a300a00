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
 * @param admittedAt when the pledge was last admitted; its later reports do not change this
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

    /** The operator's decision. */
    public enum Ruling {
        NONE,
        APPROVED,
        DENIED
    }

    /**
     * The result of the audit log check.
     *
     * @param request the registrar's voucher request, if the log still has to be fetched with it
     * @param concerns a hash of what was wrong with the log
     * @param findings what was wrong with the log, as text
     * @param excused a hash of concerns that the operator has approved
     */
    public record Audit(
            Optional<Bytes> request, Optional<Bytes> concerns, Optional<String> findings, Optional<Bytes> excused) {
        static final Audit NONE = new Audit(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());

        /** Whether the last audit log check found concerns that the operator has not approved. */
        public boolean objects() {
            return concerns.isPresent() && !concerns.equals(excused);
        }

        /** The reason for the hold. */
        public String objection() {
            return findings.orElse("the device was put on hold because of its audit log");
        }
    }

    /**
     * What the current onboarding attempt is based on.
     *
     * @param carriedRequest identifies the pledge's request, if an agent carried it
     * @param loadedVoucher the hash of the voucher that was sent, if it was a loaded voucher
     */
    public record Attempt(Optional<Bytes> carriedRequest, Optional<Bytes> loadedVoucher) {
        public static final Attempt NONE = new Attempt(Optional.empty(), Optional.empty());
    }

    /**
     * Moves to another state. A denied pledge stays denied, even if a request was in progress when the operator denied
     * it. A pledge on hold stays on hold if a new attempt fails.
     */
    public PledgeRecord in(State next, String why) {
        if (ruling == Ruling.DENIED && state == State.DENIED) {
            return this;
        }
        boolean held = audit.objects() && SETBACKS.contains(next);
        return new PledgeRecord(
                key,
                manufacturer,
                held ? State.HELD : next,
                sanitized(held ? audit.objection() + "; since then: " + why : why),
                ruling,
                audit,
                ENDS.contains(next) ? Attempt.NONE : attempt,
                admittedAt,
                firstSeen,
                updatedAt);
    }

    /** Admits the pledge, so that it may enroll from now on. */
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

    /** Starts a new attempt. {@code request} is for fetching the audit log, and is empty if no log is to be fetched. */
    public PledgeRecord starting(Attempt next, Optional<Bytes> request) {
        return with(new Audit(request, audit.concerns, audit.findings, audit.excused), next);
    }

    /** Records the concerns about the pledge's audit log, one sentence each. */
    public PledgeRecord judged(List<String> concerns) {
        Optional<List<String>> some = Optional.of(concerns).filter(all -> !all.isEmpty());
        return with(
                new Audit(
                        Optional.empty(),
                        some.map(all -> Bytes.utf8(String.join("\n", all)).sha256()),
                        some.map(all -> sanitized(String.join("; ", all))),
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

    private static String sanitized(String text) {
        return SafeText.of(text.substring(0, Math.min(text.length(), MAX_REASON)));
    }
}
