package org.vouchsafe.masa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.Crl;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.crypto.internal.WebClient;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.TestClock;
import org.vouchsafe.voucher.Format;

@DisplayName("A file that the server cannot use")
class BrokenFilesTest {
    private final TestClock clock = new TestClock();
    private final Credential maker = TestMasa.ca("Maker CA", clock);

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"checkpoint", "log-key.txt", "keys/log.pem"})
    @DisplayName("of its log is the server's fault, and no reply says where it lies")
    void log(String name) throws IOException {
        try (TestMasa first = new TestMasa(folder, clock)) {
            first.get("/log/checkpoint");
        }
        Files.delete(folder.resolve(name));
        Files.createDirectory(folder.resolve(name));
        try (TestMasa masa = new TestMasa(folder, clock)) {
            for (String route : List.of("/log/key", "/log/checkpoint")) {
                WebClient.Reply reply = masa.get(route);
                assertThat(reply.status()).isIn(200, 503);
                assertThat(reply.body().text()).doesNotContain(folder.toString());
            }
            assertThatThrownBy(() -> masa.masa
                            .api()
                            .at("log", "verification")
                            .send("POST", new JsonBuilder().put("checkpoints", "text")))
                    .isInstanceOfSatisfying(
                            HttpError.class, error -> assertThat(error.status()).isEqualTo(503))
                    .hasMessage("the server cannot use its file " + name + "; see the server log for the cause");
        }
    }

    @Test
    @DisplayName(
            "because it cannot be written, as on a full disk, gives 503 for the while, and the log is not called broken")
    void unwritable() throws IOException {
        Path home = folder.resolve("masa");
        try (TestMasa masa = new TestMasa(home, clock)) {
            assertThat(masa.get("/log/checkpoint").status()).isEqualTo(200);
            Path away = Files.move(home, folder.resolve("away"));
            WebClient.Reply reply = masa.get("/log/checkpoint");
            assertThat(masa.get("/metrics").body().text()).contains("vouchsafe_log_broken 0.0");
            Files.move(away, home);
            assertThat(reply.status()).isEqualTo(503);
            assertThat(reply.body().text()).contains("its disk").doesNotContain(folder.toString());
            assertThat(masa.get("/log/checkpoint").status()).isEqualTo(200);
        }
    }

    @Test
    @DisplayName("for revocation is named to a registrar without its path")
    void crl() throws IOException {
        LocalFiles.write(
                folder.resolve("maker.crl"),
                Crl.create(maker, List.of(), clock.instant(), clock.instant().plusSeconds(3600)));
        Files.writeString(folder.resolve(Masa.SETTINGS), "revocation: {crl-files: maker.crl}");
        try (TestMasa masa = new TestMasa(folder, clock, maker.certificate())) {
            Files.delete(folder.resolve("maker.crl"));
            Scene scene = new Scene(masa, maker, Format.CMS);
            scene.refused(scene.data(), 503, "cannot read maker.crl: no such file");
        }
    }

    @Test
    @DisplayName("as a key is named in incidents without its path, as is the settings file in a product")
    void key() throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), "products: {default: {claim: open}}");
        try (TestMasa masa = new TestMasa(folder, clock)) {
            Files.delete(folder.resolve("keys/signing.pem"));
            Supplier<String> incidents =
                    () -> Json.write(masa.masa.api().at("incidents").get()).text();
            Eventually.holds("the key is missed", () -> incidents.get().contains("key-failure"));
            assertThat(incidents.get()).contains("cannot read signing.pem").doesNotContain(folder.toString());
            assertThat(Json.write(masa.masa.api().at("products").get()).text())
                    .contains("\"masa.yaml line 1\"")
                    .doesNotContain(folder.toString());
        }
    }

    @Test
    @DisplayName("has a reason without its path, though the JDK's older calls put that in their messages")
    void reason() {
        IOException failure = catchThrowableOfType(
                IOException.class,
                () -> new java.io.FileInputStream(folder.resolve("a (1)").toFile()).close());
        assertThat(LocalFiles.reason(failure)).isNotEmpty().doesNotContain(folder.toString(), "1");
    }
}
