package org.vouchsafe.crypto.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.ProxySelector;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.UnresolvedAddressException;
import java.security.cert.CertPathBuilderException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/**
 * An HTTP client that limits the total time of a request and the size of the response, and does not follow redirects.
 */
public final class WebClient {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

    private final Supplier<SSLContext> tls;
    private final Duration timeout;
    private final int maxBytes;
    private @Nullable HttpClient http;

    /** Nothing is set up before the first call. */
    public WebClient(Supplier<SSLContext> tls, Duration timeout, int maxBytes) {
        this.tls = tls;
        this.timeout = timeout;
        this.maxBytes = maxBytes;
    }

    public record Reply(int status, HttpHeaders headers, Bytes body) {
        /** The start of the body, safe to print. */
        public String excerpt() {
            return SafeText.of(new String(
                            body.slice(0, Math.min(body.length(), 600)).toArray(), UTF_8)
                    .strip());
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The future that exceptionally() returns is not needed.
    public CompletableFuture<Reply> send(HttpRequest.Builder request) {
        CompletableFuture<HttpResponse<Bytes>> exchange = http().sendAsync(request.build(), head -> new Bounded());
        CompletableFuture<Reply> reply = exchange.thenApply(
                        response -> new Reply(response.statusCode(), response.headers(), response.body()))
                .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
        reply.exceptionally(late -> {
            exchange.cancel(true);
            return null;
        });
        return reply;
    }

    public static boolean isTimeout(Throwable thrown) {
        return causes(thrown).anyMatch(TimeoutException.class::isInstance);
    }

    /** Why a call failed, in words. */
    public static String reason(Throwable thrown) {
        if (isTimeout(thrown) || causes(thrown).anyMatch(HttpTimeoutException.class::isInstance)) {
            return "the request timed out";
        } else if (causes(thrown).anyMatch(UnresolvedAddressException.class::isInstance)) {
            return "no such host";
        } else if (causes(thrown).anyMatch(ConnectException.class::isInstance)) {
            return "the connection was refused";
        } else if (causes(thrown).anyMatch(CertPathBuilderException.class::isInstance)) {
            return "its TLS certificate does not chain to a trusted CA";
        }
        return SafeText.of(causes(thrown)
                .map(Throwable::getMessage)
                .filter(Objects::nonNull)
                .reduce((outer, inner) -> inner)
                .orElse("the connection failed"));
    }

    private static Stream<Throwable> causes(Throwable thrown) {
        return Stream.iterate(thrown, Objects::nonNull, Throwable::getCause).limit(16);
    }

    private synchronized HttpClient http() {
        if (http == null) {
            http = HttpClient.newBuilder()
                    .version(HttpClient.Version.HTTP_1_1)
                    .sslContext(tls.get())
                    .proxy(ProxySelector.getDefault())
                    .connectTimeout(CONNECT_TIMEOUT)
                    .build();
        }
        return http;
    }

    private final class Bounded implements HttpResponse.BodySubscriber<Bytes> {
        private final CompletableFuture<Bytes> body = new CompletableFuture<>();
        private final ByteArrayOutputStream received = new ByteArrayOutputStream();
        private Flow.@Nullable Subscription subscription;

        @Override
        public CompletionStage<Bytes> getBody() {
            return body;
        }

        @Override
        public void onSubscribe(Flow.Subscription given) {
            subscription = given;
            given.request(Long.MAX_VALUE);
        }

        @Override
        public void onNext(List<ByteBuffer> buffers) {
            for (ByteBuffer buffer : buffers) {
                if (received.size() + buffer.remaining() > maxBytes) {
                    onError(new IOException("its response is larger than " + maxBytes / 1024 + " KiB"));
                    requireNonNull(subscription).cancel();
                    return;
                }
                byte[] part = new byte[buffer.remaining()];
                buffer.get(part);
                received.writeBytes(part);
            }
        }

        @Override
        public void onError(Throwable cause) {
            body.completeExceptionally(cause);
        }

        @Override
        public void onComplete() {
            body.complete(Bytes.of(received.toByteArray()));
        }
    }
}
