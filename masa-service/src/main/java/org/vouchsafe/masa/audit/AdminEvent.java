package org.vouchsafe.masa.audit;

import java.time.Instant;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Token;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * A change of an owner, its OVGS groups, a product or a token. These decide who gets vouchers, so each is a leaf of the
 * log.
 *
 * @param actor the name of the token that made it; for the settings file, the user who started the server
 * @param subject the name of what was changed
 * @param detail a JSON object: the subject's new state
 */
public record AdminEvent(long id, Instant time, String actor, Action action, String subject, String detail) {
    private static final Logger LOG = LoggerFactory.getLogger(AdminEvent.class);

    public enum Action {
        OWNER_ADDED,
        OWNER_CHANGED,
        OWNER_REMOVED,
        PRODUCT_ADDED,
        PRODUCT_CHANGED,
        PRODUCT_REMOVED,
        TOKEN_CREATED,
        TOKEN_ROTATED,
        TOKEN_REVOKED,
        WEBHOOK_SET,
        WEBHOOK_REMOVED,
        GROUP_ADDED,
        GROUP_REMOVED,
        ROLE_ADDED,
        ROLE_REMOVED,
        DELEGATION_ADDED,
        DELEGATION_REMOVED,
        SERIAL_ADDED,
        SERIAL_REMOVED,
        DOMAIN_CERT_ADDED,
        DOMAIN_CERT_REMOVED
    }

    /** In the transaction of the change itself, so that both are committed or neither is. */
    public static void append(Sql sql, Instant time, String actor, Action action, String subject, String detail) {
        sql.list("SELECT held FROM admin_event_lock FOR UPDATE", row -> row.flag("held"));
        sql.update(
                Sql.insert("admin_event", "id, happened_at, actor, action, subject, detail, salt"),
                RecordKind.ADMIN_EVENT.lastId(sql) + 1,
                time,
                actor,
                action,
                subject,
                detail,
                Bytes.random(16));
        LOG.info("{} {} by {}: {}", Values.word(action), subject, actor, SafeText.of(detail));
    }

    /** For {@link Tokens}. */
    public static void appendToken(Sql sql, Instant time, String actor, Token token) {
        JsonBuilder detail = new JsonBuilder()
                .put("role", token.holder().role())
                .put("owner", token.holder().owner())
                .put("expires-at", token.expiresAt());
        Action issued = token.rotatedAt().isPresent() ? Action.TOKEN_ROTATED : Action.TOKEN_CREATED;
        append(
                sql,
                time,
                actor,
                token.revoked() ? Action.TOKEN_REVOKED : issued,
                token.name(),
                Json.write(detail.item()).text());
    }

    /** Newest first. */
    public static Page<AdminEvent> list(Sql sql, Optional<String> subject, Page.Request page) {
        return new Select("admin_event")
                .where("subject = ?", subject)
                .newestFirst(
                        sql,
                        page,
                        row -> new AdminEvent(
                                row.number("id"),
                                row.time("happened_at"),
                                row.text("actor"),
                                row.constant("action", Action.class),
                                row.text("subject"),
                                row.text("detail")));
    }

    /** A certificate in a detail: the SHA-256 of its key, and the start of its subject. */
    public static String describe(Cert certificate) {
        String subject = certificate.subject().toString();
        return certificate.key().fingerprint().hex() + " "
                + SafeText.of(subject.substring(0, Math.min(subject.length(), 120)));
    }
}
