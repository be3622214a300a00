package org.vouchsafe.server.sso;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import java.net.URI;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;

/** Carries Nimbus's requests to the provider: within limits of time, size and number, and following no redirect. */
final class ProviderCalls {
    /** Anyone can start a sign-in, so a slow provider must not be able to occupy many of a listener's workers. */
    static final int AT_ONCE = 8;

    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int MAX_REPLY_BYTES = 256 * 1024;

    private final OidcSettings settings;
    private final WebClient web;
    private final Semaphore places = new Semaphore(AT_ONCE);

    ProviderCalls(OidcSettings settings) {
        this.settings = settings;
        web = new WebClient(() -> Tls.trusting(settings.cas(), Optional.empty()), TIMEOUT, MAX_REPLY_BYTES);
    }

    /** The text of a public document. */
    String fetch(String what, URI url) {
        HTTPResponse reply = send(new HTTPRequest(HTTPRequest.Method.GET, trusted(what, url)));
        if (reply.getStatusCode() != 200) {
            throw fault("responded with status " + reply.getStatusCode() + " when asked for its " + what);
        }
        return reply.getBody();
    }

    HTTPResponse send(HTTPRequest request) {
        HttpRequest.Builder call = HttpRequest.newBuilder(request.getURI())
                .header("Accept", Replies.JSON)
                .method(
                        request.getMethod().name(),
                        request.getBody() == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofString(request.getBody()));
        request.getHeaderMap().forEach((name, values) -> values.forEach(value -> call.header(name, value)));
        if (!places.tryAcquire()) {
            throw HttpError.unavailable(
                    "too many sign-ins are waiting for the identity provider; try again in a moment");
        }
        try {
            WebClient.Reply reply = web.send(call).join();
            HTTPResponse response = new HTTPResponse(reply.status());
            reply.headers().map().forEach((name, values) -> response.setHeader(name, values.toArray(String[]::new)));
            response.setBody(new String(reply.body().toArray(), UTF_8));
            return response;
        } catch (CompletionException e) {
            throw fault("cannot be reached: " + WebClient.reason(e));
        } finally {
            places.release();
        }
    }

    /** Returns a URL from the provider's metadata, or throws if it is missing or would not be protected by TLS. */
    URI trusted(String what, @Nullable URI url) {
        if (url == null || !settings.trusts(url)) {
            throw fault("publishes no https:// URL for its " + what);
        }
        return url;
    }

    static HttpError fault(String what) {
        return new HttpError(502, "the identity provider " + what);
    }
}
