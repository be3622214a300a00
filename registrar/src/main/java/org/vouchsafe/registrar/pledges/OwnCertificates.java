package org.vouchsafe.registrar.pledges;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.voucher.message.AuditLog;
import org.vouchsafe.voucher.message.DomainId;

/**
 * The certificates by which MASAs identify this domain: those that this node uses, and those that any node has used
 * before.
 */
public final class OwnCertificates {
    private static final Duration NOTE_EVERY = Duration.ofHours(1);

    /** Allows for the interval between two updates of the last-used time, and for the MASA's clock skew. */
    private static final Duration MARGIN = Duration.ofDays(1);

    private static final int MOST = 1000;

    private final Database database;
    private final Supplier<List<Cert>> inUse;
    private final List<Cert> known;
    private final InstantSource clock;
    private volatile List<Cert> noted = List.of();
    private volatile Instant notedAt = Instant.EPOCH;

    /** {@code known} has the certificates of the operator's other domains (the known-domains setting). */
    public OwnCertificates(Database database, Supplier<List<Cert>> inUse, List<Cert> known, InstantSource clock) {
        this.database = database;
        this.inUse = inUse;
        this.known = known;
        this.clock = clock;
    }

    /** Records the certificates in use, unless that was done recently. */
    public void note() {
        List<Cert> current = inUse.get();
        Instant now = clock.instant();
        if (current.equals(noted) && now.isBefore(notedAt.plus(NOTE_EVERY))) {
            return;
        }
        database.change(sql -> {
            LockedWrites.lock(sql);
            for (Cert each : current) {
                sql.update(
                        "INSERT INTO own_certificate VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                        each.der().sha256(),
                        each.der(),
                        now);
                sql.update(
                        "UPDATE own_certificate SET last_used = ? WHERE hash = ? AND last_used < ?",
                        now,
                        each.der().sha256(),
                        now);
            }
        });
        noted = current;
        notedAt = now;
    }

    /**
     * Returns a test for whether a voucher went to this domain. A voucher issued for a key after we stopped using it
     * does not count, because the key may have been stolen.
     */
    public Predicate<AuditLog.Event> recognizer() {
        List<Cert> present = Stream.concat(inUse.get().stream(), known.stream()).toList();
        List<Map.Entry<Cert, Instant>> former = lastUses();
        return event -> {
            Predicate<Cert> named = own ->
                    event.domainId().filter(id -> DomainId.names(id, own)).isPresent();
            return present.stream().anyMatch(named)
                    || former.stream()
                            .anyMatch(use ->
                                    event.date().isBefore(use.getValue().plus(MARGIN)) && named.test(use.getKey()));
        };
    }

    private List<Map.Entry<Cert, Instant>> lastUses() {
        return database.read(sql -> sql.list(
                "SELECT * FROM own_certificate ORDER BY last_used DESC LIMIT " + MOST,
                row -> Map.entry(Cert.parse(row.bytes("certificate")), row.time("last_used"))));
    }
}
