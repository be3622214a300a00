package org.vouchsafe.registrar.pledges;

import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.RevocationReason;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.ca.CertificateRequest;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.registrar.ca.Issuer;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** The registrar-agents that the operator has registered (BRSKI-PRM section 6.3.1). */
public final class Agents {
    private final Database database;
    private final LockedWrites writes;
    private final InstantSource clock;

    public Agents(Database database, LockedWrites writes, InstantSource clock) {
        this.database = database;
        this.writes = writes;
        this.clock = clock;
    }

    /** One of an agent's certificates. */
    public record Agent(String name, Cert certificate, boolean revoked) {}

    /** Throws a {@link PledgeRejectedException} unless the TLS client is a known agent that is valid now. */
    public Agent require(List<Cert> client) {
        return client.stream()
                .findFirst()
                .flatMap(certificate -> certificate
                        .subjectKeyId()
                        .flatMap(this::byKeyId)
                        .filter(agent -> agent.certificate.equals(certificate)))
                .map(this::requireValid)
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.FORBIDDEN,
                        "the TLS client certificate does not belong to an agent of this registrar"));
    }

    /** Like {@link #require}, for the agent whose key identifier is in a signature. */
    public Agent requireByKeyId(Bytes keyId) {
        return byKeyId(keyId)
                .map(this::requireValid)
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.FORBIDDEN,
                        "agent-signed-data was not signed by an agent of this registrar"));
    }

    /** Issues and records a certificate for an agent's new key. */
    public Agent issue(String name, Duration lifetime, CertificateRequest request, Issuer issuer) {
        CertificateTemplate template = CertificateTemplate.forAgent(name, lifetime);
        if (!database.read(sql -> isNew(sql, request.key()))) {
            throw usedKey();
        }
        Issuer.Result signed = Threads.await(issuer.issue(template, request));
        IssuedCertificates.New entry = new IssuedCertificates.New(
                IssuedCertificate.Kind.AGENT,
                holder(name),
                signed,
                request.subject(),
                Optional.empty(),
                clock.instant());
        Cert certificate = signed.certificate();
        boolean added = writes.run(sql -> {
            if (isNew(sql, request.key())
                    && certificate.subjectKeyId().isPresent()
                    && sql.update(
                                    Sql.insert("agent", "key_id, name, certificate, revoked")
                                            + " ON CONFLICT DO NOTHING",
                                    certificate.subjectKeyId(),
                                    name,
                                    certificate.der(),
                                    false)
                            > 0) {
                IssuedCertificates.add(sql, entry);
                return true;
            }
            IssuedCertificates.addWithheld(sql, entry);
            return false;
        });
        if (!added) {
            throw certificate.subjectKeyId().isPresent()
                    ? usedKey()
                    : OperationDeclinedException.conflict(
                            "the CA left out the subject key identifier, which an agent's certificate needs");
        }
        return new Agent(name, certificate, false);
    }

    public Page<Agent> list(Page.Request page) {
        return database.read(sql -> new Select("agent").alphabetical(sql, "name", page, Agents::read));
    }

    /** Revokes all of an agent's certificates. */
    public void revoke(String name) {
        writes.run(sql -> {
            if (sql.number("SELECT COUNT(*) FROM agent WHERE name = ?", name) == 0) {
                throw OperationDeclinedException.notFound("agent", name);
            }
            Revocations.revokeAll(sql, holder(name), RevocationReason.PRIVILEGE_WITHDRAWN, clock.instant());
            return true;
        });
    }

    /** The key under which an agent's certificates are stored. */
    static PledgeRecord.Key holder(String name) {
        return new PledgeRecord.Key(name, Bytes.EMPTY);
    }

    static void markRevoked(Sql sql, Cert certificate) {
        sql.update(
                "UPDATE agent SET revoked = TRUE WHERE key_id = ? AND certificate = ?",
                certificate.subjectKeyId().orElse(Bytes.EMPTY),
                certificate.der());
    }

    private static boolean isNew(Sql sql, VerifyingKey key) {
        return sql.number("SELECT COUNT(*) FROM certificate WHERE key_hash = ?", Revocations.hashOf(key)) == 0;
    }

    private static OperationDeclinedException usedKey() {
        return OperationDeclinedException.conflict(
                "that key has already been certified for an agent or a device. Generate a new key");
    }

    private Agent requireValid(Agent agent) {
        if (agent.revoked || !agent.certificate.isValidAt(clock.instant())) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.FORBIDDEN,
                    "the certificate of the agent " + agent.name
                            + (agent.revoked ? " has been revoked" : " has expired"));
        }
        return agent;
    }

    private Optional<Agent> byKeyId(Bytes keyId) {
        return database.read(sql -> sql.first("SELECT * FROM agent WHERE key_id = ?", Agents::read, keyId));
    }

    private static Agent read(Row row) {
        return new Agent(row.text("name"), Cert.parse(row.bytes("certificate")), row.flag("revoked"));
    }
}
