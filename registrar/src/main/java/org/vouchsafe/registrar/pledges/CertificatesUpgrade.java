package org.vouchsafe.registrar.pledges;

import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.StatusUrls;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/**
 * Migrates the certificates of database format 1 to the certificate table. Each batch is one transaction, so the
 * migration can be interrupted safely.
 */
final class CertificatesUpgrade {
    /** Format 1 did not store the time of issue, and set notBefore this much earlier than that time. */
    private static final Duration BACKDATED = Duration.ofHours(1);

    private CertificatesUpgrade() {}

    private record Old(IssuedCertificates.New certificate, Optional<Instant> revokedAt) {}

    static void run(Database database, Instant now) {
        Optional<String> last = Optional.of("");
        while (last.isPresent()) {
            String after = last.get();
            last = database.bulkWrite(sql -> moveLdevids(sql, after));
        }
        database.bulkWrite(sql -> addAgents(sql, now));
    }

    /**
     * Migrates the LDevIDs of about the next thousand devices. Returns the last serial number, or empty when finished.
     */
    private static Optional<String> moveLdevids(Sql sql, String after) {
        LockedWrites.lock(sql);
        sql.preferIndexes();
        List<String> serials = sql.list(
                "SELECT serial FROM ldevid WHERE serial > ? ORDER BY serial LIMIT 1000",
                row -> row.text("serial"),
                after);
        if (serials.isEmpty()) {
            return Optional.empty();
        }
        String last = serials.get(serials.size() - 1);
        String range = " FROM ldevid WHERE serial > ? AND serial <= ?";
        List<Old> rows = new ArrayList<>();
        sql.forEach(
                "SELECT *" + range,
                row -> rows.add(new Old(
                        entry(
                                IssuedCertificate.Kind.LDEVID,
                                new PledgeRecord.Key(row.text("serial"), row.bytes("issuer")),
                                Cert.parse(row.bytes("certificate")),
                                Name.parse(row.bytes("requested_subject"))),
                        row.optionalTime("revoked_at"))),
                after,
                last);
        rows.sort(Comparator.comparing(old -> old.certificate.time()));
        rows.forEach(old -> add(sql, old));
        sql.update("DELETE" + range, after, last);
        return Optional.of(last);
    }

    private static int addAgents(Sql sql, Instant now) {
        LockedWrites.lock(sql);
        List<Old> agents = new ArrayList<>();
        sql.forEach("SELECT * FROM agent", row -> {
            Cert certificate = Cert.parse(row.bytes("certificate"));
            agents.add(new Old(
                    entry(
                            IssuedCertificate.Kind.AGENT,
                            Agents.holder(row.text("name")),
                            certificate,
                            certificate.subject()),
                    Optional.of(now).filter(time -> row.flag("revoked"))));
        });
        agents.stream()
                .filter(old -> IssuedCertificates.find(
                                sql, old.certificate.signed().certificate())
                        .isEmpty())
                .forEach(old -> add(sql, old));
        return agents.size();
    }

    private static void add(Sql sql, Old old) {
        IssuedCertificate added = IssuedCertificates.add(sql, old.certificate);
        old.revokedAt.ifPresent(time -> Revocations.revoke(sql, added, RevocationReason.UNSPECIFIED, time));
    }

    private static IssuedCertificates.New entry(
            IssuedCertificate.Kind kind, PledgeRecord.Key holder, Cert certificate, Name requested) {
        Issuer.Result signed = new Issuer.Result(
                certificate,
                CaId.ofIssuer(certificate),
                StatusUrls.crls(certificate).stream().findFirst().map(URI::create));
        return new IssuedCertificates.New(
                kind,
                holder,
                signed,
                requested,
                Optional.empty(),
                certificate.notBefore().plus(BACKDATED));
    }
}
