package org.vouchsafe.registrar.upstream;

import java.net.URI;
import java.net.http.HttpRequest;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.vouchsafe.cmp.Message;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.registrar.upstream.UpstreamException.Outcome;

/** The HTTP connection to the upstream CA. Calls block until the response arrives. */
final class CaConnection {
    private final UpstreamSettings settings;
    private final WebClient web;

    CaConnection(UpstreamSettings settings, Supplier<Credential> own) {
        this.settings = settings;
        web = new WebClient(() -> Tls.trusting(settings.serverCas(), own), settings.timeout(), Message.MAX_BYTES);
    }

    /** Throws an {@link UpstreamException} if there is no response. */
    WebClient.Reply post(URI url, Bytes body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(url)
                .headers(headers)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray()));
        settings.authorization().ifPresent(value -> request.header("Authorization", value));
        try {
            return web.send(request).join();
        } catch (CompletionException e) {
            throw new UpstreamException(Outcome.UNAVAILABLE, "cannot be reached: " + WebClient.reason(e));
        }
    }

    /**
     * Probes the server and returns the reason if it is unreachable. The probe is an empty request, so a refusal counts
     * as reachable.
     */
    Optional<String> fault() {
        try {
            int status = web.send(HttpRequest.newBuilder(settings.url())).join().status();
            return Optional.of("the server returned HTTP " + status).filter(answer -> status > 501);
        } catch (CompletionException e) {
            return Optional.of(WebClient.reason(e));
        }
    }

    /** The exception for an HTTP response that is not an EST or CMP result. */
    static UpstreamException failure(WebClient.Reply reply) {
        int status = reply.status();
        Outcome outcome = status >= 500 || status == 408 || status == 429
                ? Outcome.UNAVAILABLE
                : status == 400 || status == 403 ? Outcome.REFUSED : Outcome.FAULTY;
        return new UpstreamException(
                outcome, "returned HTTP " + status + (reply.excerpt().isEmpty() ? "" : ": " + reply.excerpt()));
    }
}
