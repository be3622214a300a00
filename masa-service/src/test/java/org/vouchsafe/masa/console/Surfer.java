package org.vouchsafe.masa.console;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpRequest;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.api.ApiClient;

/** As much of a browser as a test of the console's guards needs: it keeps cookies, and posts forms. */
final class Surfer {
    final Map<String, String> cookies = new HashMap<>();
    final Map<String, String> headers = new HashMap<>();

    private TestMasa masa;
    private URI console;

    Surfer(TestMasa masa) {
        at(masa, masa.masa.console());
    }

    /** Goes on to another listener or node, with the same cookies. */
    Surfer at(TestMasa node, URI listener) {
        masa = node;
        console = listener.resolve("/console/");
        return this;
    }

    Surfer signedIn(String token) {
        assertThat(signIn(token).status()).isEqualTo(303);
        return this;
    }

    WebClient.Reply signIn(String token) {
        return send("sign-in", "csrf", fieldIn(page("sign-in"), "csrf"), "token", token);
    }

    WebClient.Reply get(String address) {
        return exchange(request(address));
    }

    String page(String address) {
        WebClient.Reply reply = get(address);
        assertThat(reply.status()).as(reply.body().text()).isEqualTo(200);
        return reply.body().text();
    }

    /** Posts a form of one of its own pages. The fields are names and values in turn. */
    WebClient.Reply submit(String address, String... fields) {
        return send(
                address,
                Stream.concat(Stream.of("csrf", csrf()), Stream.of(fields)).toArray(String[]::new));
    }

    /** Posts these fields and no others. */
    WebClient.Reply send(String address, String... fields) {
        String body = IntStream.range(0, fields.length / 2)
                .mapToObj(i -> fields[2 * i] + "=" + ApiClient.encode(fields[2 * i + 1]))
                .collect(joining("&"));
        return post(address, "application/x-www-form-urlencoded", Bytes.utf8(body));
    }

    WebClient.Reply post(String address, String type, Bytes body) {
        return exchange(request(address)
                .header("Content-Type", type)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body.toArray())));
    }

    String csrf() {
        return fieldIn(page("inspector"), "csrf");
    }

    boolean isSignedIn() {
        WebClient.Reply reply = get("inspector");
        assertThat(reply.headers().firstValue("Location").orElse("/console/sign-in"))
                .startsWith("/console/sign-in");
        return reply.status() == 200;
    }

    static String fieldIn(String page, String name) {
        return Pattern.compile("name=\"" + name + "\" value=\"([^\"]*)\"")
                .matcher(page)
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    private HttpRequest.Builder request(String address) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(console + address));
        headers.forEach(request::header);
        return request.header(
                "Cookie", cookies.entrySet().stream().map(Object::toString).collect(joining("; ")));
    }

    private WebClient.Reply exchange(HttpRequest.Builder request) {
        WebClient.Reply reply = masa.send(request);
        reply.headers().allValues("Set-Cookie").stream()
                .map(cookie -> cookie.split("[=;]", 3))
                .forEach(parts -> cookies.put(parts[0], parts[1]));
        return reply;
    }
}
