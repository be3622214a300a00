package org.vouchsafe.masa.expiry;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.server.api.ApiClient;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.testing.TestClock;

@DisplayName("An owner's webhook on loopback, at a MASA that is set to listen there")
class LoopbackWebhookTest {
    @ParameterizedTest
    @ValueSource(strings = {"public-url: https://masa.invalid", "ovgs: {host: 0.0.0.0, port: 0, ien: 32473}"})
    void isRefusedIfOwnersReachTheMasaFromElsewhere(String settings, @TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), settings);
        TestClock clock = new TestClock();
        ServeOptions options =
                new ServeOptions(Optional.of(Endpoint.LOOPBACK), Optional.of(0), Optional.empty(), List.of(), clock);
        try (Masa unserved =
                Masa.open(Home.take(folder), options, (ovgs, section, node) -> URI.create("grpcs://unused"))) {
            ApiClient api = unserved.api();
            api.at("owners")
                    .send(
                            "POST",
                            new JsonBuilder()
                                    .put("name", "acme")
                                    .put(
                                            "anchors",
                                            TestMasa.ca("Acme", clock)
                                                    .certificate()
                                                    .pem()));

            assertThatThrownBy(() -> api.at("owners", "acme", "webhook")
                            .send("PUT", new JsonBuilder().put("url", "http://127.0.0.1/")))
                    .hasMessageContaining("in a network that this server is not allowed to contact");
        }
    }
}
