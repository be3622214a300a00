package org.vouchsafe.masa.expiry;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.incident.WebhookSignature;
import org.vouchsafe.server.revocation.Fetcher;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/**
 * Posts owners' reports to their webhooks: once when a webhook is set, so that its owner sees it work, and then daily
 * while anything is about to expire. The schedule is in the database, so a restart loses no warning and only one node
 * makes each post.
 */
public final class WebhookPosts {
    private static final Duration BETWEEN_POSTS = Duration.ofDays(1);

    /** After a failure, or when there was nothing to tell. */
    private static final Duration BETWEEN_TRIES = Duration.ofHours(1);

    private static final int AT_ONCE = 8;

    private final Database database;
    private final Expiries expiries;
    private final Fetcher fetcher;
    private final InstantSource clock;
    private final Executor threads = Threads.pool("owner-webhook", AT_ONCE, AT_ONCE);

    public WebhookPosts(Database database, Expiries expiries, Fetcher fetcher, InstantSource clock) {
        this.database = database;
        this.expiries = expiries;
        this.fetcher = fetcher;
        this.clock = clock;
    }

    /** Serves those that have waited longest. Each post has a time limit, so a slow receiver holds the rest up by no more. */
    public void postDue() {
        Instant now = clock.instant();
        List<OwnerWebhook> due = database.read(sql -> sql.list(
                "SELECT * FROM owner_webhook WHERE due_at <= ? ORDER BY due_at LIMIT " + AT_ONCE,
                OwnerWebhook::read,
                now));
        if (due.isEmpty()) {
            return;
        }
        List<OwnerWebhook> claimed = database.write(sql -> due.stream()
                .sorted(Comparator.comparing(OwnerWebhook::owner))
                .filter(webhook -> claim(sql, webhook, now) && !webhook.isStopped(sql))
                .toList());
        Threads.await(CompletableFuture.allOf(claimed.stream()
                .map(webhook -> CompletableFuture.runAsync(() -> post(webhook), threads))
                .toArray(CompletableFuture<?>[]::new)));
    }

    /**
     * Whatever happens to this node from here on, the webhook is due again in an hour. The secret distinguishes it from
     * a webhook that has replaced it.
     */
    private static boolean claim(Sql sql, OwnerWebhook webhook, Instant now) {
        return sql.update(
                        "UPDATE owner_webhook SET due_at = ? WHERE owner = ? AND secret = ? AND due_at = ?",
                        now.plus(BETWEEN_TRIES),
                        webhook.owner(),
                        webhook.secret(),
                        webhook.dueAt())
                > 0;
    }

    private void post(OwnerWebhook webhook) {
        Expiries.Report report =
                expiries.of(Caller.local(), webhook.owner(), webhook.within().map(Values::span));
        if (report.isEmpty() && webhook.deliveredAt().isPresent()) {
            return;
        }
        Bytes body = Json.write(report.view().item());
        Instant now = clock.instant();
        try {
            fetcher.post(
                    webhook.url(),
                    body,
                    Map.of(WebhookSignature.HEADER, WebhookSignature.of(body, webhook.secret(), now)));
        } catch (MalformedException e) {
            database.change(sql -> sql.update(
                    "UPDATE owner_webhook SET fault = ? WHERE owner = ? AND secret = ?",
                    requireNonNull(e.getMessage()),
                    webhook.owner(),
                    webhook.secret()));
            return;
        }
        database.change(sql -> sql.update(
                "UPDATE owner_webhook SET fault = NULL, delivered_at = ?, due_at = ? WHERE owner = ? AND secret = ?",
                now,
                now.plus(report.isEmpty() ? BETWEEN_TRIES : BETWEEN_POSTS),
                webhook.owner(),
                webhook.secret()));
    }
}
