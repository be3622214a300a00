package org.vouchsafe.registrar.status;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.OcspQuery;
import org.vouchsafe.crypto.OcspQuery.Refusal;
import org.vouchsafe.crypto.OcspQuery.Status;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.registrar.ca.CaSet;
import org.vouchsafe.registrar.pledges.IssuedCertificate;
import org.vouchsafe.registrar.pledges.IssuedCertificates;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.StoreException;

/**
 * The OCSP responder (RFC 6960) for the issuing CA and the former CAs. Every response is based on the current database
 * contents.
 */
final class OcspResponder {
    /** How long a client may cache a response, and so be unaware of a revocation. */
    static final Duration LIFE = Duration.ofMinutes(15);

    private static final Logger LOG = LoggerFactory.getLogger(OcspResponder.class);

    private final Supplier<CaSet> cas;
    private final Database database;
    private final ResponderKeys keys;
    private final InstantSource clock;

    OcspResponder(Supplier<CaSet> cas, Database database, InstantSource clock) {
        this.cas = cas;
        this.database = database;
        this.clock = clock;
        keys = new ResponderKeys(database);
    }

    /**
     * A response in DER.
     *
     * @param sharedSince when the response was created, if it can be cached for other clients
     */
    record Answer(Bytes der, Optional<Instant> sharedSince) {
        Answer(Refusal refusal) {
            this(refusal.der(), Optional.empty());
        }
    }

    /** A {@link MalformedException} from the supplier is answered as any other malformed request. */
    Answer answer(Supplier<Bytes> request) {
        OcspQuery query;
        try {
            query = OcspQuery.read(request.get());
        } catch (MalformedException e) {
            LOG.debug("an OCSP request was refused", e);
            return new Answer(Refusal.MALFORMED_REQUEST);
        }
        Instant now = clock.instant();
        return cas.get().all().stream()
                .filter(ca -> query.isFor(ca.certificate()) && ca.certificate().isValidAt(now))
                .findFirst()
                .map(ca -> answer(query, ca, now))
                .orElseGet(() -> new Answer(Refusal.UNAUTHORIZED));
    }

    private Answer answer(OcspQuery query, Credential ca, Instant now) {
        Optional<Credential> responder = keys.of(ca, now);
        if (responder.isEmpty()) {
            return new Answer(Refusal.TRY_LATER);
        }
        CaId id = CaId.of(ca.certificate());
        try {
            return new Answer(
                    query.answer(number -> statusOf(id, number), responder.get(), now, now.plus(LIFE)),
                    query.hasNonce() ? Optional.empty() : Optional.of(now));
        } catch (StoreException e) {
            LOG.error("the database query for an OCSP request failed", e);
            return new Answer(Refusal.TRY_LATER);
        }
    }

    private Status statusOf(CaId ca, BigInteger number) {
        Optional<IssuedCertificate> issued = database.read(sql -> IssuedCertificates.numbered(sql, number)).stream()
                .filter(each -> each.ca().equals(ca))
                .findFirst();
        if (issued.isEmpty()) {
            return new Status.Unknown();
        }
        return issued.get()
                .revoked()
                .<Status>map(revoked -> new Status.Revoked(revoked.time(), revoked.reason()))
                .orElseGet(Status.Good::new);
    }
}
