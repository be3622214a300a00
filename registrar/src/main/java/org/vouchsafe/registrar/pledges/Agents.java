package org.vouchsafe.registrar.pledges;

import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/** The registrar-agents that the operator has made known (BRSKI-PRM section 6.3.1). */
public final class Agents {
    private final Database database;
    private final InstantSource clock;

    public Agents(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    /** One certificate of an agent's. */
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
                        PledgeRejectedException.Kind.FORBIDDEN, "the TLS client is no agent of this registrar's"));
    }

    /** Likewise for the agent that a signature names. */
    public Agent requireByKeyId(Bytes keyId) {
        return byKeyId(keyId)
                .map(this::requireValid)
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.FORBIDDEN,
                        "agent-signed-data is from no agent of this registrar's"));
    }

    public Agent add(String name, Cert certificate) {
        int added = database.write(sql -> sql.update(
                Sql.insert("agent", "key_id, name, certificate, revoked") + " ON CONFLICT DO NOTHING",
                certificate.subjectKeyId().orElseThrow(),
                name,
                certificate.der(),
                false));
        if (added == 0) {
            throw OperationDeclinedException.conflict("that key is, or was, an agent's. Use a new one");
        }
        return new Agent(name, certificate, false);
    }

    public Page<Agent> list(Page.Request page) {
        return database.read(sql -> new Select("agent").alphabetical(sql, "name", page, Agents::read));
    }

    /** Ends every certificate that it has. */
    public void revoke(String name) {
        if (database.write(sql -> sql.update("UPDATE agent SET revoked = TRUE WHERE name = ?", name)) == 0) {
            throw OperationDeclinedException.notFound("agent", name);
        }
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
