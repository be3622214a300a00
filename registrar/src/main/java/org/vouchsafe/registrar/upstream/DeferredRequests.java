package org.vouchsafe.registrar.upstream;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.VerifyingKey;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.registrar.ca.CertificateTemplate;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/**
 * Requests that the CA has not decided on yet, at most one for each device. Whichever node the device contacts next
 * continues the request.
 */
final class DeferredRequests {
    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);
    private static final Duration KEPT = Duration.ofDays(7);

    private final Database database;
    private final InstantSource clock;

    DeferredRequests(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    /**
     * The state of a CMP transaction: the CA's last response, and the certificates that its later responses may omit.
     */
    record Progress(Optional<Message> reply, List<Cert> carried) {
        static final Progress NONE = new Progress(Optional.empty(), List.of());
    }

    /**
     * Empty unless the request for this key was deferred. Throws an {@link UpstreamException} until the CA's retry time
     * has come.
     */
    Optional<Progress> due(CertificateTemplate template, VerifyingKey key) {
        Optional<Map.Entry<Instant, Progress>> found = database.read(sql -> sql.first(
                "SELECT * FROM upstream_request WHERE holder = ? AND key_hash = ?",
                row -> Map.entry(
                        row.time("ask_at"),
                        new Progress(row.optionalBytes("reply").map(Message::parse), row.certificates("carried"))),
                holderOf(template),
                key.fingerprint()));
        if (found.isPresent() && clock.instant().isBefore(found.get().getKey())) {
            throw UpstreamException.waiting();
        }
        return found.map(Map.Entry::getValue);
    }

    void put(CertificateTemplate template, VerifyingKey key, Progress progress, Duration pause) {
        Instant now = clock.instant();
        database.change(sql -> {
            sql.update(
                    "DELETE FROM upstream_request WHERE holder = ? OR ask_at < ?", holderOf(template), now.minus(KEPT));
            sql.update(
                    Sql.insert("upstream_request", "holder, key_hash, reply, carried, ask_at")
                            + " ON CONFLICT DO NOTHING",
                    holderOf(template),
                    key.fingerprint(),
                    progress.reply.map(Message::encoded),
                    Sql.certificates(progress.carried),
                    now.plus(Collections.min(List.of(pause, LONGEST_PAUSE))));
        });
    }

    void remove(CertificateTemplate template) {
        database.change(sql -> sql.update("DELETE FROM upstream_request WHERE holder = ?", holderOf(template)));
    }

    private static Bytes holderOf(CertificateTemplate template) {
        return template.subject().der().sha256();
    }
}
