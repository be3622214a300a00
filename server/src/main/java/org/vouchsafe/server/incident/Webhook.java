package org.vouchsafe.server.incident;

import static java.util.stream.Collectors.joining;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.settings.Fields;

/**
 * Posts incidents as they change, with a {@link WebhookSignature}. An incident that only gains more events is posted at
 * most once a minute.
 */
public final class Webhook {
    private static final Logger LOG = LoggerFactory.getLogger(Webhook.class);
    private static final Duration QUIET = Duration.ofMinutes(1);
    private static final int TRIES = 3;
    private static final int SHORTEST_SECRET = 16;

    private final URI url;
    private final String secret;
    private final WebClient web;
    private final InstantSource clock;
    private final ExecutorService sender = Threads.pool("webhook", 1, 1000);
    private final Cache<String, Instant> posted =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(1000).build();

    private Webhook(URI url, String secret, List<Cert> anchors, InstantSource clock) {
        this.url = url;
        this.secret = secret;
        this.clock = clock;
        web = new WebClient(() -> Tls.trusting(anchors, Optional.empty()), Duration.ofSeconds(10), 64 * 1024);
    }

    /** From the {@code webhook} section; empty if that has no URL. */
    public static Optional<Webhook> read(Fields section, Supplier<String> secret, InstantSource clock) {
        List<Cert> anchors = section.certificates("cas");
        // A URL like this often holds a secret of its own.
        return section.secret("url")
                .map(text -> section.about("url", () -> Values.webUrl(text)))
                .map(url -> {
                    if (section.about("secret-file", secret).length() < SHORTEST_SECRET) {
                        throw section.fault(
                                "url",
                                "the webhook needs a secret of at least " + SHORTEST_SECRET
                                        + " characters. Set MASA_WEBHOOK_SECRET or secret-file");
                    }
                    return new Webhook(url, secret.get(), anchors, clock);
                });
    }

    /** Queues the post, and never blocks. */
    public void post(JsonBuilder view) {
        Item.Members incident = view.item();
        String state = Stream.of("incident-id", "category", "status", "ack-status", "root-cause")
                .map(name -> JsonMembers.text(incident, name))
                .collect(joining("\n"));
        Instant last = posted.getIfPresent(state);
        if (last == null
                || clock.instant().isAfter(last.plus(QUIET))
                || !JsonMembers.text(incident, "status").equals("updated")) {
            posted.put(state, clock.instant());
            try {
                sender.execute(() -> deliver(Json.write(incident)));
            } catch (RejectedExecutionException full) {
                LOG.warn("the webhook queue is full, so an incident was not posted");
            }
        }
    }

    public void close() {
        sender.shutdown();
    }

    private void deliver(Bytes body) {
        String fault = "";
        for (int tries = 0; tries < TRIES; tries++) {
            LockSupport.parkNanos(Duration.ofSeconds(2L * tries).toNanos());

            try {
                int status = web.send(HttpRequest.newBuilder(url)
                                .header("Content-Type", Replies.JSON)
                                .header(WebhookSignature.HEADER, WebhookSignature.of(body, secret, clock.instant()))
                                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray())))
                        .join()
                        .status();
                if (status / 100 == 2) {
                    return;
                }
                fault = "it responded with status " + status;
            } catch (CompletionException e) {
                fault = WebClient.reason(e);
            }
        }
        LOG.warn("an incident could not be posted to the webhook: {}", fault);
    }
}
