package org.vouchsafe.server.node;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/**
 * The file that tells local commands how to reach a running server. It has the server's URL, the fingerprint of its TLS
 * key, and an admin token for this process.
 */
public final class RunFile {
    private static final String NAME = Home.RUN_FILE;

    private RunFile() {}

    static void write(Home home, Endpoint endpoint, Cert tls, String token) {

        JsonBuilder content = new JsonBuilder()
                .put(
                        "url",
                        new Endpoint(endpoint.isEverywhere() ? Endpoint.LOOPBACK : endpoint.host(), endpoint.port())
                                .uri())
                .put("key", tls.key().fingerprint())
                .put("token", token);
        LocalFiles.writeSecret(home.file(NAME), Json.write(content.item()));
    }

    /** Empty if the file does not exist. The client pins the TLS key, so the token is sent only to that server. */
    public static Optional<ApiClient> client(Path folder) {
        return Optional.of(folder.resolve(NAME)).filter(Files::exists).map(file -> {
            Item.Members content = Json.read(LocalFiles.read(file, 4096)).asMembers(NAME);
            return ApiClient.remote(
                    URI.create(JsonMembers.text(content, "url")),
                    Tls.pinned(Bytes.fromBase64(JsonMembers.text(content, "key"))),
                    JsonMembers.text(content, "token"));
        });
    }
}
