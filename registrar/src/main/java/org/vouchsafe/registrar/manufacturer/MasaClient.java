package org.vouchsafe.registrar.manufacturer;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.MasaUri;
import org.vouchsafe.voucher.message.AuditLog;

/**
 * Calls one manufacturer's MASA over pooled connections. Calls are asynchronous and limited per manufacturer, so a slow
 * MASA delays only its own pledges. Calls fail with a {@link PledgeRejectedException}.
 */
public final class MasaClient {
    private static final int MAX_IN_FLIGHT = 256;
    private static final int ATTEMPTS = 3;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(200);

    private final WebClient web;
    private final Semaphore inFlight = new Semaphore(MAX_IN_FLIGHT);

    /** If no trust anchors are given, the JVM's trust store is used for the MASA's certificate. */
    MasaClient(List<Cert> anchors, Supplier<Credential> own, Duration timeout) {
        web = new WebClient(() -> Tls.trusting(anchors, own), timeout, Artifact.MAX_BYTES);
    }

    /** Requests a voucher and returns the unparsed response body. */
    public CompletableFuture<Bytes> voucher(MasaUri masa, Bytes request, Format format, List<Format> acceptable) {
        String accept = acceptable.stream().map(Format::mediaType).collect(joining(", "));
        return post(masa.endpoint("requestvoucher"), request, format, accept).thenApply(MasaClient::bodyOf);
    }

    /**
     * Probes the MASA and returns the reason if it is unreachable. The probe is an empty request, so any status below
     * 500 counts as reachable.
     */
    public Optional<String> fault(MasaUri masa) {
        try {
            int status = web.send(HttpRequest.newBuilder(masa.endpoint("requestvoucher")))
                    .join()
                    .status();
            return Optional.of("the server returned HTTP " + status).filter(answer -> status >= 500);
        } catch (CompletionException e) {
            return Optional.of(WebClient.reason(e));
        }
    }

    public CompletableFuture<AuditLog> auditLog(MasaUri masa, Bytes request, Format format) {
        URI endpoint = masa.endpoint("requestauditlog");
        return post(endpoint, request, format, Replies.JSON)
                .thenCompose(reply -> reply.status() == 201
                        ? send(
                                HttpRequest.newBuilder(sameOrigin(endpoint, reply))
                                        .header("Accept", Replies.JSON),
                                1)
                        : CompletableFuture.completedFuture(reply))
                .thenApply(reply -> {
                    try {
                        return AuditLog.decode(bodyOf(reply));
                    } catch (MalformedException e) {
                        throw new PledgeRejectedException(
                                PledgeRejectedException.Kind.MASA_FAILED,
                                "the MASA's audit log cannot be read: " + e.getMessage());
                    }
                });
    }

    /**
     * Some MASAs support only the old COSE media type, and reject the new one with 400, 406 or 415. The request is then
     * retried with the old type.
     */
    private CompletableFuture<WebClient.Reply> post(URI endpoint, Bytes body, Format format, String accept) {
        Function<UnaryOperator<String>, CompletableFuture<WebClient.Reply>> naming = name -> send(
                HttpRequest.newBuilder(endpoint)
                        .header("Content-Type", name.apply(format.mediaType()))
                        .header("Accept", name.apply(accept))
                        .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray())),
                1);
        return naming.apply(UnaryOperator.identity())
                .thenCompose(reply -> format == Format.COSE
                                && Set.of(400, 406, 415).contains(reply.status())
                        ? naming.apply(type -> type.replace(Format.COSE.mediaType(), Format.OLD_COSE_MEDIA_TYPE))
                                .thenApply(second -> second.status() == 415 ? reply : second)
                        : CompletableFuture.completedFuture(reply));
    }

    private CompletableFuture<WebClient.Reply> send(HttpRequest.Builder request, int attempt) {
        if (!inFlight.tryAcquire()) {
            return CompletableFuture.failedFuture(new PledgeRejectedException(
                    PledgeRejectedException.Kind.BUSY, "too many requests are waiting for this MASA"));
        }
        return web.send(request).handle(Outcome::new).thenCompose(outcome -> {
            inFlight.release();
            return settle(request, attempt, outcome.reply(), outcome.thrown());
        });
    }

    private record Outcome(
            WebClient.@Nullable Reply reply, @Nullable Throwable thrown) {}

    private CompletableFuture<WebClient.Reply> settle(
            HttpRequest.Builder request, int attempt, WebClient.@Nullable Reply reply, @Nullable Throwable thrown) {
        if (thrown != null && WebClient.isTimeout(thrown)) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.MASA_SILENT, "the MASA did not respond in time");
        }
        if (attempt < ATTEMPTS && (reply == null || Set.of(502, 503).contains(reply.status()))) {
            Executor later =
                    CompletableFuture.delayedExecutor(FIRST_PAUSE.toMillis() << (attempt - 1), TimeUnit.MILLISECONDS);
            return CompletableFuture.supplyAsync(() -> attempt + 1, later).thenCompose(next -> send(request, next));
        }
        if (reply == null) {
            throw new PledgeRejectedException(
                    PledgeRejectedException.Kind.MASA_FAILED,
                    "the MASA at " + request.build().uri().getAuthority() + " cannot be reached: "
                            + WebClient.reason(requireNonNull(thrown)));
        }
        return CompletableFuture.completedFuture(reply);
    }

    private static URI sameOrigin(URI endpoint, WebClient.Reply reply) {
        return reply.headers()
                .firstValue("Location")
                .flatMap(location -> resolve(endpoint, location))
                .filter(url -> "https".equals(url.getScheme())
                        && endpoint.getRawAuthority().equals(url.getRawAuthority()))
                .orElseThrow(() -> new PledgeRejectedException(
                        PledgeRejectedException.Kind.MASA_FAILED,
                        "the Location of the MASA's audit log is missing, invalid or on another server"));
    }

    private static Optional<URI> resolve(URI endpoint, String location) {
        try {
            return Optional.of(endpoint.resolve(new URI(location)));
        } catch (URISyntaxException unreadable) {
            return Optional.empty();
        }
    }

    private static Bytes bodyOf(WebClient.Reply reply) {
        if (reply.status() == 200) {
            return reply.body();
        }
        PledgeRejectedException.Kind kind = switch (reply.status()) {
            case 401, 403 -> PledgeRejectedException.Kind.FORBIDDEN;
            case 404 -> PledgeRejectedException.Kind.UNKNOWN;
            case 406 -> PledgeRejectedException.Kind.NOT_ACCEPTABLE;
            case 415 -> PledgeRejectedException.Kind.UNSUPPORTED;
            case 202, 429, 503 -> PledgeRejectedException.Kind.BUSY;
            default -> PledgeRejectedException.Kind.MASA_FAILED;
        };
        throw new PledgeRejectedException(kind, "the MASA answered " + reply.status() + ": " + reply.excerpt());
    }
}
