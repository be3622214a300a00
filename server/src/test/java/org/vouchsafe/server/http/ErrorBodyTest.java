package org.vouchsafe.server.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Below /restconf, the layers before any resource refuse as RFC 8040 section 7 has it. */
class ErrorBodyTest {
    private static final String XML = "Accept: application/yang-data+xml\r\n";

    @Test
    void aRateLimit() throws IOException {
        try (Listener listener = new Listener("{'limits': {'exempt': [], 'requests-per-second': 1, 'burst': 1}}")) {
            String reply;
            do {
                reply = listener.call("GET /restconf/data", XML);
            } while (reply.startsWith("HTTP/1.1 404"));

            assertThat(reply)
                    .startsWith("HTTP/1.1 429")
                    .contains("Retry-After", "yang-data+xml", "<error-tag>resource-denied<");
        }
    }

    @Test
    void anOverload() throws IOException {
        try (Listener listener = new Listener("{'limits': {'workers': 1, 'queue': 1}}");
                Socket served = listener.send(Listener.head("GET /wait", ""))) {
            listener.entered.acquireUninterruptibly();
            List<CompletableFuture<String>> replies = new ArrayList<>();
            for (int i = 0; i < 2; i++) {
                Socket client = listener.send(Listener.head("GET /restconf", ""));
                replies.add(CompletableFuture.supplyAsync(() -> restOf(client), task -> new Thread(task).start()));
            }

            assertThat((String) CompletableFuture.anyOf(replies.get(0), replies.get(1))
                            .join())
                    .startsWith("HTTP/1.1 503")
                    .contains("Retry-After", "ietf-restconf:errors", "overloaded");
        }
    }

    @Test
    void aRequestThatCannotBeRead() throws IOException {
        try (Listener listener = new Listener("{}")) {
            assertThat(listener.call("GET /restconf?x", XML + "Broken header\r\n"))
                    .contains(" 400 ", "<error-tag>malformed-message<");
            assertThat(listener.call("GET /restconf", "Long: " + "x".repeat(9000) + "\r\n"))
                    .contains(" 400 ", "\"malformed-message\"");
            assertThat(listener.call("GET /restconf/%zz", XML)).contains(" 400 ", "<error-tag>invalid-value<");
            assertThat(listener.call("GET /restconf/a|b", "")).contains(" 400 ", "\"invalid-value\"");
            assertThat(listener.call("GET /restconf/../..", "")).contains("ietf-restconf:errors");
            assertThat(listener.call("GET /restconf", "Many: x\r\n".repeat(200)))
                    .contains(" 400 ", "ietf-restconf:errors", "too many headers");
            assertThat(listener.call("GET https://localhost/restconf", "Broken header\r\n"))
                    .contains(" 400 ", "ietf-restconf:errors");
            assertThat(listener.call("GET /restconfs", "")).contains(" 404 ", "text/plain");
        }
    }

    private static String restOf(Socket client) {
        try {
            return Listener.rest(client);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
