package org.vouchsafe.masa.expiry;

import java.net.URI;
import java.time.InstantSource;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerQuota;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.revocation.Fetcher;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** The use cases on the one webhook that each owner may have. */
public final class OwnerWebhooks {
    private final Database database;
    private final Owners owners;
    private final Tokens tokens;
    private final Optional<Fetcher> fetcher;
    private final InstantSource clock;
    private final OwnerQuota lookUps = new OwnerQuota(2);

    /** There is no fetcher if the manufacturer allows no webhooks. */
    public OwnerWebhooks(
            Database database, Owners owners, Tokens tokens, Optional<Fetcher> fetcher, InstantSource clock) {
        this.database = database;
        this.owners = owners;
        this.tokens = tokens;
        this.fetcher = fetcher;
        this.clock = clock;
    }

    /** A webhook, with why nothing is posted to it, if that is so. */
    public record Status(OwnerWebhook webhook, Optional<String> stopped) {}

    public Status get(Caller caller, String owner) {
        owners.get(caller, owner);
        return database.read(sql -> {
            OwnerWebhook webhook = sql.first("SELECT * FROM owner_webhook WHERE owner = ?", OwnerWebhook::read, owner)
                    .orElseThrow(() -> none(owner));
            if (fetcher.isEmpty()) {
                return new Status(webhook, Optional.of("the manufacturer has turned off owner webhooks"));
            }
            return new Status(
                    webhook,
                    Optional.of("the token that set it has been revoked. If the URL is yours, set the webhook again")
                            .filter(reason -> webhook.isStopped(sql)));
        });
    }

    /** Replaces any that the owner has, with a new secret. Its first post is due at once. */
    public OwnerWebhook set(Caller caller, String owner, URI url, Optional<String> within) {
        within.ifPresent(Values::span);
        owners.get(caller, owner);
        Fetcher allowed = fetcher.orElseThrow(
                () -> OperationDeclinedException.forbidden("owner webhooks are turned off on this MASA"));
        return lookUps.run(caller, () -> {
            allowed.requireCallable(url);
            return tokens.whileInForce(caller, sql -> {
                Owners.requireExisting(sql, owner);
                OwnerWebhook webhook = new OwnerWebhook(
                        owner,
                        url,
                        Bytes.random(32).base64Url(),
                        within,
                        caller.name(),
                        caller.owner().isPresent(),
                        clock.instant(),
                        Optional.empty(),
                        Optional.empty());
                delete(sql, owner);
                webhook.insert(sql);
                // The rest of such a URL is often a secret.
                log(sql, caller, AdminEvent.Action.WEBHOOK_SET, owner, new JsonBuilder().put("host", url.getHost()));
                return webhook;
            });
        });
    }

    public void remove(Caller caller, String owner) {
        get(caller, owner);
        tokens.whileInForce(caller, sql -> {
            if (!delete(sql, owner)) {
                throw none(owner);
            }
            log(sql, caller, AdminEvent.Action.WEBHOOK_REMOVED, owner, new JsonBuilder());
            return true;
        });
    }

    private void log(Sql sql, Caller caller, AdminEvent.Action action, String owner, JsonBuilder detail) {
        AdminEvent.append(
                sql,
                clock.instant(),
                caller.name(),
                action,
                owner,
                Json.write(detail.item()).text());
    }

    private static boolean delete(Sql sql, String owner) {
        return sql.update("DELETE FROM owner_webhook WHERE owner = ?", owner) > 0;
    }

    private static OperationDeclinedException none(String owner) {
        return OperationDeclinedException.notFound("webhook of", owner);
    }
}
