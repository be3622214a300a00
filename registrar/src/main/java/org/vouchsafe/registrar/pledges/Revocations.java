package org.vouchsafe.registrar.pledges;

import java.math.BigInteger;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.server.store.Sql;

/** Which certificates are revoked. The methods that write are for use within {@link LockedWrites}. */
public final class Revocations {
    private static final Logger LOG = LoggerFactory.getLogger(Revocations.class);

    /** The reasons that do not rule out that someone else has the key. */
    private static final List<RevocationReason> SUSPECT = List.of(
            RevocationReason.KEY_COMPROMISE, RevocationReason.UNSPECIFIED, RevocationReason.PRIVILEGE_WITHDRAWN);

    private Revocations() {}

    /**
     * Revokes one certificate, or for key compromise all certificates with its key. A certificate that is already
     * revoked keeps its revocation time, and its reason can change only to key compromise.
     */
    public static void revoke(Sql sql, IssuedCertificate certificate, RevocationReason reason, Instant now) {
        revoke(sql, " WHERE id = ?", List.of(certificate.id()), reason, now);
    }

    /**
     * Revokes all certificates of a device or an agent. For key compromise, it revokes every certificate with any key
     * that this holder has had.
     */
    public static void revokeAll(Sql sql, PledgeRecord.Key holder, RevocationReason reason, Instant now) {
        revoke(sql, IssuedCertificates.OF_HOLDER, List.of(holder.serial(), holder.issuer()), reason, now);
    }

    /**
     * Revokes a device's earlier certificates, except the one being renewed, because the response with the new
     * certificate may be lost.
     */
    public static void supersede(Sql sql, IssuedCertificate latest, Optional<IssuedCertificate> renewed) {
        revokeWhere(
                sql,
                IssuedCertificates.OF_HOLDER + " AND id <> ? AND id <> ? AND not_after >= ?",
                List.of(
                        latest.holder().serial(),
                        latest.holder().issuer(),
                        latest.id(),
                        renewed.orElse(latest).id(),
                        latest.issuedAt()),
                RevocationReason.SUPERSEDED,
                latest.issuedAt());
    }

    /** The worst reason for which a certificate with this key was revoked, if it may mean that the key has been stolen. */
    public static Optional<RevocationReason> suspicionOf(Sql sql, VerifyingKey key) {
        List<RevocationReason> reasons = sql.list(
                "SELECT DISTINCT reason FROM certificate WHERE key_hash = ? AND reason IS NOT NULL",
                row -> row.constant("reason", RevocationReason.class),
                hashOf(key));
        return SUSPECT.stream().filter(reasons::contains).findFirst();
    }

    /** A counter that increases whenever the contents of a CRL change. */
    public static long version(Sql sql) {
        return sql.number("SELECT revocations FROM registrar_state");
    }

    /** A CA's revoked certificates that have not expired. */
    public static List<Crl.Entry> of(Sql sql, CaId ca, Instant now) {
        List<Crl.Entry> entries = new ArrayList<>();
        sql.forEach(
                "SELECT number, revoked_at, reason FROM certificate WHERE revoked_at >= 0 AND not_after >= ? AND ca = ?",
                row -> entries.add(new Crl.Entry(
                        new BigInteger(row.text("number"), 16),
                        row.time("revoked_at"),
                        row.constant("reason", RevocationReason.class))),
                now,
                ca.text());
        return entries;
    }

    /** The CRL distribution points in a CA's certificates. */
    public static List<URI> pointsOf(Sql sql, CaId ca) {
        return sql.list(
                "SELECT url FROM crl_point WHERE ca = ? ORDER BY url", row -> URI.create(row.text("url")), ca.text());
    }

    static void notePoint(Sql sql, CaId ca, String url) {
        changed(sql, sql.update("INSERT INTO crl_point VALUES (?, ?) ON CONFLICT DO NOTHING", ca.text(), url));
    }

    /** A hash that is the same for all encodings of a key, such as compressed and uncompressed EC points. */
    static Bytes hashOf(VerifyingKey key) {
        return key.material().sha256();
    }

    private static void revoke(Sql sql, String condition, List<Object> values, RevocationReason reason, Instant now) {
        if (reason != RevocationReason.KEY_COMPROMISE) {
            revokeWhere(sql, condition, values, reason, now);
            return;
        }
        for (Bytes key : sql.list(
                "SELECT DISTINCT key_hash FROM certificate" + condition,
                row -> row.bytes("key_hash"),
                values.toArray())) {
            revokeWhere(sql, " WHERE key_hash = ?", List.of(key), reason, now);
            changed(
                    sql,
                    sql.update(
                            "UPDATE certificate SET reason = ? WHERE key_hash = ? AND reason <> ?",
                            reason,
                            key,
                            reason));
        }
    }

    private static void revokeWhere(
            Sql sql, String condition, List<Object> values, RevocationReason reason, Instant now) {
        List<IssuedCertificate> live = sql.list(
                "SELECT * FROM certificate" + condition + " AND revoked_at IS NULL",
                IssuedCertificate::read,
                values.toArray());
        for (IssuedCertificate each : live) {
            sql.update(
                    "UPDATE certificate SET revoked_at = ?, reason = ?, pass_on_at = ? WHERE id = ?",
                    now,
                    reason,
                    now,
                    each.id());
            if (each.kind() == IssuedCertificate.Kind.AGENT) {
                Agents.markRevoked(sql, each.certificate());
            }
            LOG.info("revoking {}: {}", each, Values.word(reason));
        }
        changed(sql, live.size());
    }

    private static void changed(Sql sql, int rows) {
        if (rows > 0) {
            sql.update("UPDATE registrar_state SET revocations = revocations + 1");
        }
    }
}
