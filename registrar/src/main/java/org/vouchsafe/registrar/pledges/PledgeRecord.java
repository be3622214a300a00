package org.vouchsafe.registrar.pledges;

import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.registrar.manufacturer.Identity;

/**
 * One pledge's progress.
 *
 * @param reason why it is in this state, for the operator
 * @param admittedAt when it last became {@link State#ADMITTED}, which nothing that it says afterwards can move
 */
public record PledgeRecord(
        Key key,
        String manufacturer,
        State state,
        String reason,
        Ruling ruling,
        Audit audit,
        Optional<Instant> admittedAt,
        Instant firstSeen,
        Instant updatedAt) {
    private static final int MAX_REASON = 1000;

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
     * @param excused a hash of concerns that the operator has approved
     */
    public record Audit(Optional<Bytes> request, Optional<Bytes> concerns, Optional<Bytes> excused) {
        static final Audit NONE = new Audit(Optional.empty(), Optional.empty(), Optional.empty());

        /** Whether the last log that was judged broke policy, and the operator has not approved it. */
        public boolean objects() {
            return concerns.isPresent() && !concerns.equals(excused);
        }
    }

    /** A denied pledge stays denied, whatever was under way when the operator spoke. */
    public PledgeRecord in(State next, String why) {
        return ruling == Ruling.DENIED && state == State.DENIED
                ? this
                : new PledgeRecord(
                        key,
                        manufacturer,
                        next,
                        SafeText.of(why.substring(0, Math.min(why.length(), MAX_REASON))),
                        ruling,
                        audit,
                        admittedAt,
                        firstSeen,
                        updatedAt);
    }

    public PledgeRecord ruled(Ruling given) {
        return new PledgeRecord(key, manufacturer, state, reason, given, audit, admittedAt, firstSeen, updatedAt);
    }

    public PledgeRecord audited(Optional<Bytes> request, Optional<Bytes> concerns) {
        return with(new Audit(request, concerns, audit.excused));
    }

    public PledgeRecord excusingConcerns() {
        return with(new Audit(Optional.empty(), audit.concerns, audit.concerns));
    }

    private PledgeRecord with(Audit next) {
        return new PledgeRecord(key, manufacturer, state, reason, ruling, next, admittedAt, firstSeen, updatedAt);
    }
}
