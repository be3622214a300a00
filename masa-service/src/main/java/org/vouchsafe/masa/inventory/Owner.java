package org.vouchsafe.masa.inventory;

import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** A customer, known by the trust anchors of its domain. */
public record Owner(String name, List<Cert> anchors, Instant createdAt, Cloud cloud) {
    /**
     * Where a device that calls its manufacturer is sent: to the owner's registrar, to its EST server, or nowhere yet.
     *
     * @param estAnchor the CA certificate that validates the EST server
     */
    public record Cloud(Optional<URI> registrarUrl, Optional<URI> estUrl, Optional<Cert> estAnchor) {
        public static final Cloud NONE = new Cloud(Optional.empty(), Optional.empty(), Optional.empty());

        public Cloud {
            if ((registrarUrl.isPresent() && estUrl.isPresent()) || estUrl.isPresent() != estAnchor.isPresent()) {
                throw new MalformedException(
                        "an owner can have either a registrar-url, or an est-url with its est-anchor");
            }
        }

        /** Empty if none of the fields is given. The URL {@code none} removes the setting. */
        public static Optional<Cloud> read(Fields fields) {
            Function<String, Optional<URI>> url = text ->
                    Optional.of(text).filter(given -> !given.equals("none")).map(Values::httpsUrl);
            Optional<Optional<URI>> registrar = fields.parsed("registrar-url", url);
            Optional<Optional<URI>> est = fields.parsed("est-url", url);
            List<Cert> anchors = fields.certificates("est-anchor");
            if (anchors.size() > 1) {
                throw fields.fault("est-anchor", "must be a single certificate");
            }
            return registrar.isEmpty() && est.isEmpty() && anchors.isEmpty()
                    ? Optional.empty()
                    : Optional.of(new Cloud(
                            registrar.flatMap(Function.identity()),
                            est.flatMap(Function.identity()),
                            anchors.stream().findFirst()));
        }
    }

    public static Optional<Owner> find(Sql sql, String name) {
        return sql.first("SELECT * FROM owner WHERE name = ?", Owner::read, name);
    }

    static Owner read(Row row) {
        Cloud cloud = new Cloud(
                row.optionalText("registrar_url").map(URI::create),
                row.optionalText("est_url").map(URI::create),
                row.optionalBytes("est_anchor").map(Cert::parse));
        return new Owner(row.text("name"), row.certificates("anchors"), row.time("created_at"), cloud);
    }

    void save(Sql sql) {
        sql.update("DELETE FROM owner WHERE name = ?", name);
        sql.update(
                Sql.insert("owner", "name, anchors, created_at, registrar_url, est_url, est_anchor"),
                name,
                Sql.certificates(anchors),
                createdAt,
                cloud.registrarUrl.map(URI::toASCIIString),
                cloud.estUrl.map(URI::toASCIIString),
                cloud.estAnchor.map(Cert::der));
    }
}
