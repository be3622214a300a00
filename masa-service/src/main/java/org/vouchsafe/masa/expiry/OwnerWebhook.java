package org.vouchsafe.masa.expiry;

import java.net.URI;
import java.time.Instant;
import java.util.Optional;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * Where an owner has asked to be warned.
 *
 * @param within how long before an expiry to warn, as it was typed; empty for the defaults
 * @param setBy the name of a token or a person
 * @param fault why the last post failed, if it did
 */
public record OwnerWebhook(
        String owner,
        URI url,
        String secret,
        Optional<String> within,
        String setBy,
        boolean setByOwner,
        Instant dueAt,
        Optional<Instant> deliveredAt,
        Optional<String> fault) {
    static OwnerWebhook read(Row row) {
        return new OwnerWebhook(
                row.text("owner"),
                URI.create(row.text("url")),
                row.text("secret"),
                row.optionalText("notice"),
                row.text("set_by"),
                row.flag("set_by_owner"),
                row.time("due_at"),
                row.optionalTime("delivered_at"),
                row.optionalText("fault"));
    }

    void insert(Sql sql) {
        sql.update(
                Sql.insert("owner_webhook", "owner, url, secret, notice, set_by, set_by_owner, due_at"),
                owner,
                url.toString(),
                secret,
                within,
                setBy,
                setByOwner,
                dueAt);
    }

    /** The webhook stops when the token that set it is revoked, because that token may have been stolen. */
    boolean isStopped(Sql sql) {
        return setByOwner && Tokens.isRevoked(sql, setBy);
    }
}
