package org.vouchsafe.registrar.pledges;

import java.math.BigInteger;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** Every LDevID that was issued. The methods that take {@link Sql} are for use within {@link Pledges#update}. */
public final class Ldevids {
    private final Database database;

    public Ldevids(Database database) {
        this.database = database;
    }

    /**
     * One certificate.
     *
     * @param requestedSubject that of the request that obtained it
     */
    public record Ldevid(
            PledgeRecord.Key pledge, Cert certificate, Name requestedSubject, Optional<Instant> revokedAt) {}

    /** Empty unless we issued this very certificate. */
    public Optional<Ldevid> find(Cert certificate) {
        return database.read(sql -> find(sql, certificate));
    }

    public static Optional<Ldevid> find(Sql sql, Cert certificate) {
        return sql.first(
                        "SELECT * FROM ldevid WHERE number = ?",
                        Ldevids::read,
                        certificate.number().toString(16))
                .filter(found -> found.certificate.equals(certificate));
    }

    public List<Ldevid> of(PledgeRecord.Key pledge) {
        return database.read(sql -> sql.list(
                "SELECT * FROM ldevid WHERE serial = ? AND issuer = ? ORDER BY not_after DESC LIMIT 100",
                Ldevids::read,
                pledge.serial(),
                pledge.issuer()));
    }

    /** Those that are revoked and have not expired. */
    public List<Crl.Entry> revoked(Instant now) {
        return database.read(sql -> sql.list(
                "SELECT number, revoked_at FROM ldevid WHERE revoked_at >= 0 AND not_after >= ?",
                row -> new Crl.Entry(new BigInteger(row.text("number"), 16), row.time("revoked_at")),
                now));
    }

    public static void add(Sql sql, PledgeRecord.Key pledge, Cert certificate, Name requestedSubject) {
        sql.update(
                Sql.insert("ldevid", "number, serial, issuer, certificate, requested_subject, not_after"),
                certificate.number().toString(16),
                pledge.serial(),
                pledge.issuer(),
                certificate.der(),
                requestedSubject.der(),
                certificate.notAfter());
    }

    public static void revokeAll(Sql sql, PledgeRecord.Key pledge, Instant now) {
        sql.update(
                "UPDATE ldevid SET revoked_at = ? WHERE serial = ? AND issuer = ? AND revoked_at IS NULL",
                now,
                pledge.serial(),
                pledge.issuer());
    }

    private static Ldevid read(Row row) {
        return new Ldevid(
                new PledgeRecord.Key(row.text("serial"), row.bytes("issuer")),
                Cert.parse(row.bytes("certificate")),
                Name.parse(row.bytes("requested_subject")),
                row.optionalTime("revoked_at"));
    }
}
