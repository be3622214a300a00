package org.vouchsafe.e2e.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.kit.Testbed;

/** One of a testbed's servers, as a client with the administrator's token sees it over HTTPS. */
final class LiveServer {
    static final ObjectMapper JSON = new ObjectMapper();

    private final URI url;
    private final HttpClient client;
    private final String adminToken;

    /** The media type has no parameters, and is empty if the reply names none. */
    record Reply(int status, String mediaType, byte[] body) {
        String text() {
            return new String(body, UTF_8);
        }

        JsonNode json() {
            return parse(text());
        }
    }

    private LiveServer(URI url, Path folder, String anchor) {
        this.url = url;
        client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .proxy(HttpClient.Builder.NO_PROXY)
                .sslContext(Tls.trusting(KeyFiles.certificates(folder.resolve(anchor)), Optional.empty()))
                .build();
        adminToken = LocalFiles.read(folder.resolve("admin-token"), 4096).text().strip();
    }

    static LiveServer masa(Testbed testbed) {
        return new LiveServer(testbed.masaUrl(), testbed.masaFolder(), "masa-ca.pem");
    }

    static LiveServer registrar(Testbed testbed) {
        return new LiveServer(testbed.registrarUrl(), testbed.registrarFolder(), "domain-ca.pem");
    }

    static JsonNode parse(String json) {
        try {
            return JSON.readTree(json);
        } catch (JsonProcessingException e) {
            throw new AssertionError("this is not JSON: " + json, e);
        }
    }

    OpenApiDocument document() {
        return new OpenApiDocument(get("/api/v1/openapi.json").json());
    }

    Reply get(String target) {
        return send("GET", target, Map.of(), new byte[0]);
    }

    /** An {@code Authorization} among the headers stands in for the administrator's. */
    Reply send(String method, String target, Map<String, String> headers, byte[] body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(url.resolve(target))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .header("Authorization", "Bearer " + adminToken);
        headers.forEach(request::setHeader);
        HttpResponse<byte[]> response = client.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .join();
        String type = response.headers().firstValue("Content-Type").orElse("");
        return new Reply(response.statusCode(), type.replaceFirst(";.*", ""), response.body());
    }
}
