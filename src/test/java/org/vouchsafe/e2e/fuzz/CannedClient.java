package org.vouchsafe.e2e.fuzz;

import java.lang.reflect.Proxy;
import java.net.Authenticator;
import java.net.CookieHandler;
import java.net.ProxySelector;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.yang.Version;

/** Answers each request from memory, by the last segment of its path. It has no way to open a socket. */
final class CannedClient extends HttpClient {
    private static final HttpHeaders JSON =
            HttpHeaders.of(Map.of("Content-Type", List.of("application/json")), (name, value) -> true);

    private final Map<String, Bytes> bodies;

    private CannedClient(Map<String, Bytes> bodies) {
        this.bodies = bodies;
    }

    static WebClient serving(Map<String, Bytes> bodies) {
        WebClient web = new WebClient(CannedClient::unused, Duration.ofMinutes(1), Integer.MAX_VALUE);
        Hidden.set(web, "http", new CannedClient(bodies));
        return web;
    }

    @Override
    @SuppressWarnings("unchecked") // A WebClient asks for Bytes.
    public <T> CompletableFuture<HttpResponse<T>> sendAsync(HttpRequest request, HttpResponse.BodyHandler<T> handler) {
        String path = request.uri().getPath();
        String name = path.substring(path.lastIndexOf('/') + 1);
        Map<String, Object> reply = Map.of(
                "statusCode",
                bodies.containsKey(name) ? 200 : 404,
                "headers",
                JSON,
                "body",
                bodies.getOrDefault(name, Bytes.EMPTY));
        return CompletableFuture.completedFuture((HttpResponse<T>) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {HttpResponse.class},
                (proxy, method, arguments) -> reply.get(method.getName())));
    }

    @Override
    public <T> CompletableFuture<HttpResponse<T>> sendAsync(
            HttpRequest request, HttpResponse.BodyHandler<T> handler, HttpResponse.PushPromiseHandler<T> pushes) {
        throw new UnsupportedOperationException();
    }

    @Override
    public <T> HttpResponse<T> send(HttpRequest request, HttpResponse.BodyHandler<T> handler) {
        throw new UnsupportedOperationException();
    }

    @Override
    public Optional<CookieHandler> cookieHandler() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Optional<Duration> connectTimeout() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Redirect followRedirects() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Optional<ProxySelector> proxy() {
        throw new UnsupportedOperationException();
    }

    @Override
    public SSLContext sslContext() {
        throw new UnsupportedOperationException();
    }

    @Override
    public SSLParameters sslParameters() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Optional<Authenticator> authenticator() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Version version() {
        throw new UnsupportedOperationException();
    }

    @Override
    public Optional<Executor> executor() {
        throw new UnsupportedOperationException();
    }

    private static SSLContext unused() {
        throw new AssertionError("a real client is being set up");
    }
}
