package org.vouchsafe.server.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.http.Routes;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Page;

/**
 * Calls an admin API, over HTTPS or within this process. The command line and the console both use it, so there is one
 * set of endpoints and one role check. A refusal is thrown as an {@link HttpError} whose reason is the text of the
 * problem response.
 */
public final class ApiClient {
    private static final String ROOT = "/api/v1/";

    private final Transport transport;

    private ApiClient(Transport transport) {
        this.transport = transport;
    }

    private interface Transport {
        int send(
                String method,
                String target,
                Map<String, String> headers,
                InputStream body,
                IntFunction<OutputStream> sinks)
                throws InterruptedException;
    }

    public static ApiClient within(Routes routes, Caller caller) {
        return new ApiClient((method, target, headers, body, sinks) ->
                routes.call(method, target, headers, body, Map.of(Gate.CALLER, caller), sinks));
    }

    public static ApiClient remote(URI server, SSLContext tls, String token) {
        if (!token.matches("[!-~]+")) {
            throw new MalformedException("the token is empty, or contains spaces or other invalid characters");
        }
        HttpClient http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .sslContext(tls)
                .connectTimeout(Duration.ofSeconds(10))
                .build();
        return new ApiClient((method, target, headers, body, sinks) -> {
            HttpRequest.Builder request = HttpRequest.newBuilder(server.resolve(target))
                    .timeout(Duration.ofHours(1))
                    .header("Authorization", "Bearer " + token)
                    .method(
                            method,
                            // The listener refuses a GET or DELETE request that has a body.
                            method.equals("GET") || method.equals("DELETE")
                                    ? HttpRequest.BodyPublishers.noBody()
                                    : HttpRequest.BodyPublishers.ofInputStream(() -> body));
            headers.forEach(request::header);
            try {
                HttpResponse<InputStream> response =
                        http.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
                try (InputStream reply = response.body()) {
                    reply.transferTo(sinks.apply(response.statusCode()));
                }
                return response.statusCode();
            } catch (IOException e) {
                throw new UnavailableException("no complete response from " + server + ": " + WebClient.reason(e), e);
            }
        });
    }

    /** An endpoint below {@code /api/v1/}. Each segment is percent-encoded, so it may be untrusted text. */
    public Request at(String... segments) {
        return new Request(Stream.of(segments).map(ApiClient::encode).collect(joining("/", ROOT, "")));
    }

    /** Any other path on the server, already encoded. */
    public Request outside(String path) {
        if (!path.matches("(/[\\w.:%-]+)+")) {
            throw new MalformedException(SafeText.quoted(path) + " is not a path on this server");
        }
        return new Request(path);
    }

    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** A request that is being built. */
    public final class Request {
        private final String path;
        private final Map<String, String> query = new LinkedHashMap<>();
        private final Map<String, String> headers = new LinkedHashMap<>();

        private Request(String path) {
            this.path = path;
        }

        /** Adds a query parameter, if there is a value. */
        public Request with(String name, Optional<?> value) {
            value.ifPresent(present -> query.put(name, present.toString()));
            return this;
        }

        public Request header(String name, String value) {
            headers.put(name, value);
            return this;
        }

        public Item.Members get() {
            return send("GET", InputStream.nullInputStream());
        }

        /** Every item of a list, fetched a page at a time. */
        public Stream<Item.Members> all() {
            return Page.all(page -> with("cursor", page.cursor())
                    .with("limit", Optional.of(page.limit()))
                    .page());
        }

        public Page<Item.Members> page() {
            Item.Members page = get();
            return new Page<>(JsonMembers.objects(page, "items"), JsonMembers.optional(page, "next"));
        }

        public Item.Members send(String method, JsonBuilder body) {
            return header("Content-Type", Replies.JSON)
                    .send(
                            method,
                            new ByteArrayInputStream(Json.write(body.item()).toArray()));
        }

        /** For a response that may be too large for memory. */
        public void send(String method, JsonBuilder body, OutputStream sink) {
            header("Content-Type", Replies.JSON)
                    .copy(
                            method,
                            new ByteArrayInputStream(Json.write(body.item()).toArray()),
                            sink);
        }

        public Item.Members send(String method, InputStream body) {
            ByteArrayOutputStream reply = new ByteArrayOutputStream();
            copy(method, body, reply);
            return reply.size() == 0
                    ? Item.Members.NONE
                    : Json.read(Bytes.of(reply.toByteArray())).asMembers("the response");
        }

        /** For a response that is a file. */
        public void download(OutputStream sink) {
            copy("GET", InputStream.nullInputStream(), sink);
        }

        private void copy(String method, InputStream body, OutputStream sink) {
            String target = path
                    + query.entrySet().stream()
                            .map(each -> each.getKey() + "=" + encode(each.getValue()))
                            .collect(joining("&", query.isEmpty() ? "" : "?", ""));
            try {
                ByteArrayOutputStream problem = new ByteArrayOutputStream();
                int status = transport.send(method, target, headers, body, code -> code / 100 == 2 ? sink : problem);
                if (status / 100 != 2) {
                    throw new HttpError(status, reason(status, Bytes.of(problem.toByteArray())));
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new UnavailableException("interrupted", e);
            }
        }
    }

    private static String reason(int status, Bytes body) {
        try {
            Item.Members problem = Json.read(body).asMembers("a problem");
            Optional<Item> restconf = problem.get("ietf-restconf:errors");
            if (restconf.isPresent()) {
                return JsonMembers.objects(restconf.get().asMembers("errors"), "error").stream()
                        .map(error -> SafeText.of(JsonMembers.text(error, "error-tag") + ": "
                                + JsonMembers.optional(error, "error-message").orElse("")))
                        .collect(joining("\n"));
            }
            return Stream.concat(
                            Stream.of(problem.require("detail")), problem.require("errors").asArray("errors").stream())
                    .map(line -> line.asText("a line"))
                    .collect(joining("\n"));
        } catch (MalformedException notAProblem) {
            return "the server responded with status " + status + ": "
                    + SafeText.quoted(new String(body.toArray(), UTF_8).strip());
        }
    }
}
