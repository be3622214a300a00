package org.vouchsafe.registrar.status;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CaSet;
import org.vouchsafe.registrar.ca.StatusPoints;
import org.vouchsafe.registrar.pledges.Revocations;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;

/**
 * Creates each CA's CRL. Anyone can request a CRL, so it is signed again only when it has changed or is an hour old.
 */
public final class Crls {
    private static final Duration LIFE = Duration.ofDays(1);

    /**
     * thisUpdate is backdated because a verifier whose clock is behind would otherwise reject the CRL, and with it
     * every device.
     */
    private static final Duration BACKDATED = Duration.ofMinutes(5);

    private static final Duration REUSED_FOR = Duration.ofHours(1);

    private final Supplier<CaSet> cas;
    private final StatusPoints points;
    private final Database database;
    private final InstantSource clock;
    private final Map<Cert, Made> made = new HashMap<>();

    public Crls(Supplier<CaSet> cas, StatusPoints points, Database database, InstantSource clock) {
        this.cas = cas;
        this.points = points;
        this.database = database;
        this.clock = clock;
    }

    private record Made(long version, Instant time, Bytes der) {}

    /**
     * The CRL, in DER, of the CA with this id, or by default of the issuing CA. It includes every revocation that has
     * been acknowledged.
     */
    public Bytes of(Optional<CaId> id) {
        CaSet set = cas.get();
        return of(
                id.isEmpty()
                        ? set.current()
                        : set.find(id.get())
                                .orElseThrow(() -> OperationDeclinedException.notFound(
                                        "CA", id.get().text())));
    }

    /** The CRLs of the issuing CA and the former CAs. */
    public List<Bytes> all() {
        return cas.get().all().stream().map(this::of).toList();
    }

    private Bytes of(Credential ca) {
        return of(ca, database.read(Revocations::version));
    }

    private synchronized Bytes of(Credential ca, long version) {
        Instant now = clock.instant();
        Made last = made.get(ca.certificate());
        if (last == null
                || last.version != version
                || now.isBefore(last.time)
                || now.isAfter(last.time.plus(REUSED_FOR))) {
            CaId id = CaId.of(ca.certificate());
            List<Crl.Entry> entries = database.read(sql -> Revocations.of(sql, id, now));
            last = new Made(
                    version,
                    now,
                    Crl.create(ca, entries, scopeOf(ca.certificate()), now.minus(BACKDATED), now.plus(LIFE)));
            made.put(ca.certificate(), last);
        }
        return last.der;
    }

    /**
     * Without a scope, our CRL for a shared CA would make certificates that the CA's other users revoked look valid
     * (RFC 5280 section 5.2.5).
     */
    private List<URI> scopeOf(Cert ca) {
        if (points.isDedicated(ca)) {
            return List.of();
        }
        return Stream.concat(
                        points.crlPoint(ca).stream(),
                        database.read(sql -> Revocations.pointsOf(sql, CaId.of(ca))).stream())
                .distinct()
                .toList();
    }
}
