package org.vouchsafe.e2e.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;

/** A client of a live admin API that fails on any exchange which departs from the server's own OpenAPI document. */
final class CheckedApi {
    private final LiveServer server;
    private final OpenApiDocument document;
    private final Conformance conformance;

    CheckedApi(LiveServer server) {
        this.server = server;
        document = server.document();
        conformance = new Conformance(document);
    }

    /** Prepares a call such as {@code GET /devices?limit=1}, by the administrator. */
    Call call(String line, Object... values) {
        return new Call(line.formatted(values));
    }

    /** Calls every operation with a token that the server does not know. */
    void callEachWithoutAValidToken() {
        document.operations()
                .forEach(each -> call("%s", each.toString().replaceAll("\\{[^}]+}", "1"))
                        .token("unknown")
                        .gives(401));
    }

    SortedSet<String> neverExercised() {
        return conformance.neverExercised();
    }

    final class Call {
        private final String line;
        private final Map<String, String> headers = new HashMap<>();
        private final Set<String> parameters = new HashSet<>();
        private Optional<JsonNode> json = Optional.empty();
        private byte[] body = {};

        private Call(String line) {
            this.line = line;
        }

        /** A JSON body with single quotes for double ones. Each {@code %s} is a value, which is written as JSON. */
        Call json(String template, Object... values) {
            Object[] written = Stream.of(values)
                    .map(value -> LiveServer.JSON.<JsonNode>valueToTree(value).toString())
                    .toArray();
            String text = template.replace('\'', '"').formatted(written);
            json = Optional.of(LiveServer.parse(text));
            body = text.getBytes(UTF_8);
            headers.put("Content-Type", "application/json");
            return this;
        }

        Call file(Bytes content) {
            body = content.toArray();
            headers.put("Content-Type", "application/octet-stream");
            return this;
        }

        Call header(String name, String value) {
            parameters.add(name);
            headers.put(name, value);
            return this;
        }

        Call token(String token) {
            headers.put("Authorization", "Bearer " + token);
            return this;
        }

        /** Sends it, and gives the reply's JSON, if it has any. */
        JsonNode gives(int status) {
            String[] words = line.split(" ", 2);
            String[] target = words[1].split("[?&]", -1);
            Stream.of(target).skip(1).forEach(pair -> parameters.add(pair.replaceFirst("=.*", "")));
            LiveServer.Reply reply = server.send(words[0], "/api/v1" + words[1], headers, body);
            assertThat(reply.status()).as("%s: %s", line, reply.text()).isEqualTo(status);
            assertThat(conformance.faults(new Conformance.Request(words[0], target[0], parameters, json), reply))
                    .as("where %s departs from openapi.yaml", line)
                    .isEmpty();
            return reply.mediaType().endsWith("json") ? reply.json() : MissingNode.getInstance();
        }
    }
}
