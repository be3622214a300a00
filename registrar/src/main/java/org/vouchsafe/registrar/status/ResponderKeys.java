package org.vouchsafe.registrar.status;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.OcspQuery;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;

/**
 * The keys that sign OCSP responses, one for each CA, kept only in memory. Anyone can request a response, so the CA's
 * own key is used only to certify a new responder key each day (RFC 6960 section 4.2.2.2).
 */
final class ResponderKeys {
    private static final Logger LOG = LoggerFactory.getLogger(ResponderKeys.class);

    /** The second day allows for an unreachable HSM or database. */
    private static final Duration LIFE = Duration.ofDays(2);

    private static final Duration RENEWED_AFTER = Duration.ofDays(1);
    private static final Duration RETRIED_AFTER = Duration.ofSeconds(30);

    private final Database database;
    private final Map<Cert, Attempt> latest = new HashMap<>();

    ResponderKeys(Database database) {
        this.database = database;
    }

    /** An attempt to renew the key. A failed attempt keeps the previous key. */
    private record Attempt(Instant time, Duration pause, Optional<Credential> key) {}

    /** Empty if no currently valid key is available. */
    synchronized Optional<Credential> of(Credential ca, Instant now) {
        Attempt last = latest.get(ca.certificate());
        // Also renew if the clock was set back, but ignore the small differences in time between concurrent requests.
        if (last == null || now.isAfter(last.time.plus(last.pause)) || now.isBefore(last.time.minus(RETRIED_AFTER))) {
            try {
                last = new Attempt(now, RENEWED_AFTER, Optional.of(certify(ca, now)));
            } catch (IllegalStateException | StoreException e) {
                LOG.error("cannot issue a new OCSP responder certificate from the CA {}", CaId.of(ca.certificate()), e);
                last = new Attempt(now, RETRIED_AFTER, last == null ? Optional.empty() : last.key);
            }
            latest.put(ca.certificate(), last);
        }
        return last.key.filter(key -> key.certificate().isValidAt(now));
    }

    private Credential certify(Credential ca, Instant now) {
        CaId id = CaId.of(ca.certificate());
        CertBuilder builder = new CertBuilder(Name.of("OCSP responder " + id), now)
                .until(Collections.min(List.of(now.plus(LIFE), ca.certificate().notAfter())));
        OcspQuery.RESPONDER_EXTENSIONS.forEach(builder::with);
        Credential responder = builder.issuedBy(ca, KeyType.P256);
        String number = responder.certificate().number().toString(16);
        database.write(sql -> sql.update(
                Sql.insert("responder_certificate", "number, ca, certificate, issued_at"),
                number,
                id.text(),
                responder.certificate().der(),
                now));
        LOG.info("issued the certificate {} to the OCSP responder of the CA {}", number, id);
        return responder;
    }
}
