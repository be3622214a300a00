package org.vouchsafe.registrar.pledges;

import static java.util.stream.Collectors.toMap;

import java.math.BigInteger;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.pledges.IssuedCertificate.Kind;
import org.vouchsafe.registrar.pledges.IssuedCertificate.Status;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** The inventory of certificates. The methods that take {@link Sql} and write are for use within {@link LockedWrites}. */
public final class IssuedCertificates {
    static final String OF_HOLDER = " WHERE serial = ? AND issuer = ?";

    private static final Duration LONGEST_WARNING = Duration.ofDays(30);
    private static final String LIVE = "revoked_at IS NULL AND not_after >= ?";
    private static final String IN_USE = LIVE + " AND NOT replaced";

    private final Database database;
    private final InstantSource clock;

    public IssuedCertificates(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    /** A certificate to add. {@code request} is its {@link CertificateRequest#onceOnly}. */
    public record New(
            Kind kind,
            PledgeRecord.Key holder,
            Issuer.Result signed,
            Name requestedSubject,
            Optional<Bytes> request,
            Instant time) {}

    /** Selects the certificates to list. The prefix matches a device's serial number or an agent's name. */
    public record Filter(Optional<String> prefix, Optional<Status> status, Optional<CaId> ca, Optional<Kind> kind) {}

    /**
     * How many devices and agents have their latest certificate from one CA, and how many of those certificates have no
     * CRL distribution point.
     */
    public record Use(long devices, long agents, long withoutCrlPoint) {
        public static final Use NONE = new Use(0, 0, 0);
    }

    /** How many LDevIDs expire soon and have not been renewed, and those that expire first. */
    public record Expiring(long count, List<IssuedCertificate> first) {}

    /** Empty unless we issued exactly this certificate. */
    public Optional<IssuedCertificate> find(Cert certificate) {
        return database.read(sql -> find(sql, certificate));
    }

    public static Optional<IssuedCertificate> find(Sql sql, Cert certificate) {
        return numbered(sql, certificate.number()).stream()
                .filter(found -> found.certificate().equals(certificate))
                .findFirst();
    }

    /** Finds certificates by serial number. Different CAs may have used the same number. */
    public List<IssuedCertificate> numbered(BigInteger number) {
        return database.read(sql -> numbered(sql, number));
    }

    public static List<IssuedCertificate> numbered(Sql sql, BigInteger number) {
        return sql.list(
                "SELECT * FROM certificate WHERE number = ?",
                IssuedCertificate::read,
                IssuedCertificate.numberOf(number));
    }

    /** A device's latest 100 certificates, newest first. */
    public List<IssuedCertificate> of(PledgeRecord.Key pledge) {
        return database.read(sql -> sql.list(
                "SELECT * FROM certificate" + OF_HOLDER + " ORDER BY id + 0 DESC LIMIT 100",
                IssuedCertificate::read,
                pledge.serial(),
                pledge.issuer()));
    }

    /** The certificate that was issued for a single-use request. */
    public static Optional<IssuedCertificate> forRequest(Sql sql, PledgeRecord.Key pledge, Bytes request) {
        return sql.first(
                "SELECT * FROM certificate" + OF_HOLDER + " AND request = ?",
                IssuedCertificate::read,
                pledge.serial(),
                pledge.issuer(),
                request);
    }

    public static long countSince(Sql sql, PledgeRecord.Key pledge, Instant time) {
        return sql.number(
                "SELECT COUNT(*) FROM certificate" + OF_HOLDER + " AND issued_at > ?",
                pledge.serial(),
                pledge.issuer(),
                time);
    }

    /** Newest first. */
    public Page<IssuedCertificate> list(Filter filter, Page.Request page) {
        Select select = new Select("certificate")
                .startingWith("serial", filter.prefix)
                .where("ca = ?", filter.ca.map(CaId::text))
                .where("kind = ?", filter.kind);
        Optional<Instant> now = Optional.of(clock.instant());
        filter.status.ifPresent(status -> {
            switch (status) {
                case VALID -> select.where(IN_USE, now).where("renew_by > ?", now);
                case EXPIRING -> select.where(IN_USE, now).where("renew_by <= ?", now);
                case REPLACED -> select.where(LIVE + " AND replaced", now);
                case EXPIRED -> select.where("revoked_at IS NULL AND not_after < ?", now);
                case REVOKED -> select.where("revoked_at >= ?", Optional.of(0L));
            }
        });
        return database.read(sql -> select.newestFirst(sql, page, IssuedCertificate::read));
    }

    public Map<CaId, Use> useOfCas() {
        String query =
                "SELECT ca, SUM(CASE WHEN kind = ? THEN 1 ELSE 0 END) AS devices, COUNT(*) AS total, COUNT(crl_point) AS pointing"
                        + " FROM certificate WHERE " + IN_USE + " AND kind <> ? GROUP BY ca";
        return database
                .read(sql -> sql.list(
                        query,
                        row -> Map.entry(
                                new CaId(row.text("ca")),
                                new Use(
                                        row.number("devices"),
                                        row.number("total") - row.number("devices"),
                                        row.number("total") - row.number("pointing"))),
                        Kind.LDEVID,
                        clock.instant(),
                        Kind.OWNER))
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    public Expiring expiring(int shown) {
        Instant now = clock.instant();
        String which = " FROM certificate WHERE " + IN_USE + " AND not_after <= ? AND renew_by <= ? AND kind = ?";
        Object[] values = {now, now.plus(LONGEST_WARNING), now, Kind.LDEVID};
        return database.read(sql -> new Expiring(
                sql.number("SELECT COUNT(*)" + which, values),
                sql.list("SELECT *" + which + " ORDER BY not_after LIMIT " + shown, IssuedCertificate::read, values)));
    }

    /** Adds a certificate as its holder's latest. */
    public static IssuedCertificate add(Sql sql, New entry) {
        if (entry.kind == Kind.LDEVID) {
            sql.update(
                    "UPDATE certificate SET replaced = TRUE" + OF_HOLDER + " AND NOT replaced",
                    entry.holder.serial(),
                    entry.holder.issuer());
        }
        return insert(sql, entry);
    }

    /** Records a certificate that was signed but will never be delivered, and revokes it. */
    public static IssuedCertificate addWithheld(Sql sql, New entry) {
        IssuedCertificate added = insert(sql, entry);
        Revocations.revoke(sql, added, RevocationReason.CESSATION_OF_OPERATION, entry.time);
        return added;
    }

    private static IssuedCertificate insert(Sql sql, New entry) {
        Cert certificate = entry.signed.certificate();
        Duration warning = Collections.min(List.of(
                LONGEST_WARNING,
                Duration.between(entry.time, certificate.notAfter()).dividedBy(4)));
        IssuedCertificate added = new IssuedCertificate(
                sql.number("SELECT MAX(id) FROM certificate") + 1,
                entry.kind,
                entry.holder,
                certificate,
                entry.signed.ca(),
                entry.requestedSubject,
                entry.time,
                certificate.notAfter().minus(warning),
                false,
                Optional.empty());
        Optional<String> crlPoint = entry.signed.crlPoint().map(URI::toASCIIString);
        sql.update(
                Sql.insert(
                        "certificate",
                        "id, number, ca, kind, serial, issuer, certificate, key_hash, requested_subject, request, crl_point, issued_at, renew_by, not_after, replaced"),
                added.id(),
                added.number(),
                added.ca().text(),
                entry.kind,
                entry.holder.serial(),
                entry.holder.issuer(),
                certificate.der(),
                Revocations.hashOf(certificate.key()),
                entry.requestedSubject.der(),
                entry.request,
                crlPoint,
                entry.time,
                added.renewBy(),
                certificate.notAfter(),
                false);
        crlPoint.ifPresent(point -> Revocations.notePoint(sql, added.ca(), point));
        return added;
    }
}
