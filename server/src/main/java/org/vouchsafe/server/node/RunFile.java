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

/** How a command that can read a running server's folder reaches it: the address, its TLS key, and this run's token. */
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

    /** Empty if no server has announced itself. The token goes to no one but the holder of that TLS key. */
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
