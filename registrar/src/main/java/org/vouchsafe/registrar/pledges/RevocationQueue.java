package org.vouchsafe.registrar.pledges;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import org.vouchsafe.server.store.Database;

/**
 * The revocations that an upstream CA has not accepted yet. A revocation is queued in the same commit that revokes the
 * certificate.
 */
public final class RevocationQueue {
    private static final Duration SHORTEST_PAUSE = Duration.ofSeconds(30);
    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

    private final Database database;
    private final LockedWrites writes;
    private final InstantSource clock;

    public RevocationQueue(Database database, LockedWrites writes, InstantSource clock) {
        this.database = database;
        this.writes = writes;
        this.clock = clock;
    }

    /** The next 100 revocations that are due. */
    public List<IssuedCertificate> due() {
        Instant now = clock.instant();
        return database.read(sql -> sql.list(
                "SELECT * FROM certificate WHERE pass_on_at <= ? AND not_after >= ? ORDER BY pass_on_at LIMIT 100",
                IssuedCertificate::read,
                now,
                now));
    }

    public long size() {
        return database.read(sql -> sql.number(
                "SELECT COUNT(*) FROM certificate WHERE pass_on_at >= 0 AND not_after >= ?", clock.instant()));
    }

    /**
     * Schedules the next attempt before this one is made, doubling the delay. If several nodes call this, only one gets
     * true.
     */
    public boolean claim(IssuedCertificate certificate) {
        Instant now = clock.instant();
        Duration age = Duration.between(certificate.revoked().orElseThrow().time(), now);
        Duration pause = Collections.min(List.of(LONGEST_PAUSE, Collections.max(List.of(SHORTEST_PAUSE, age))));
        return writes.run(sql -> sql.update(
                        "UPDATE certificate SET pass_on_at = ? WHERE id = ? AND pass_on_at <= ?",
                        now.plus(pause),
                        certificate.id(),
                        now))
                == 1;
    }

    public void done(IssuedCertificate certificate) {
        writes.run(sql -> sql.update("UPDATE certificate SET pass_on_at = NULL WHERE id = ?", certificate.id()));
    }
}
