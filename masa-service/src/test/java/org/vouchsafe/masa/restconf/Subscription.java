package org.vouchsafe.masa.restconf;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** A client of the event stream. Its calls wait, so a test that uses it needs a time limit. */
final class Subscription {
    final HttpResponse<Stream<String>> reply;

    private final Iterator<String> lines;

    Subscription(HttpClient client, HttpRequest.Builder request) {
        reply = client.sendAsync(
                        request.header("Accept", "text/event-stream").build(), HttpResponse.BodyHandlers.ofLines())
                .join();
        lines = reply.body()
                .filter(line -> !line.isEmpty() && !line.equals(": subscribed"))
                .iterator();
    }

    /** The next event's data. */
    String next() {
        String line = lines.next();
        assertThat(line).startsWith("data: ");
        return line.substring("data: ".length());
    }

    /** Every line until the server ends the stream. */
    List<String> rest() {
        List<String> rest = new ArrayList<>();
        lines.forEachRemaining(rest::add);
        return rest;
    }
}
