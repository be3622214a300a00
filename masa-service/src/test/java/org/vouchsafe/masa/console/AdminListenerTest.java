package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.masa.Masa;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.masa.TestMasa;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.node.RunFile;

@DisplayName("With a listener of their own for staff")
class AdminListenerTest extends WithConsole {
    @Override
    protected String settings() {
        return super.settings() + "\nadmin-listen: {port: 0}";
    }

    @ParameterizedTest
    @ValueSource(strings = {"admin", "auditor", "sales"})
    void theirTokensAndSessionsWorkThereAlone(String role) {
        String token = token("role", role);
        Surfer surfer = stranger().signedIn(token);
        String csrf = surfer.csrf();

        assertThat(statuses(masa, token, "/api/v1/whoami")).containsExactly(403, 200);
        assertThat(surfer.at(masa, masa.url).isSignedIn()).isFalse();
        assertThat(locationOf(surfer.get(""))).isEqualTo("/console/sign-in");
        assertThat(locationOf(surfer.send("owners", "csrf", csrf, "do", "add"))).startsWith("/console/sign-in");
        assertPage(stranger().at(masa, masa.url).signIn(token), 403, "This address is only for owners");
    }

    @Test
    void soDoesTheSecretOfTheCommandLine() throws IOException {
        Matcher secret = Pattern.compile("vs_[\\w-]+").matcher(Files.readString(masa.folder.resolve(Home.RUN_FILE)));

        assertThat(secret.find()).isTrue();
        assertThat(statuses(masa, secret.group(), "/api/v1/backup")).containsExactly(403, 200);
    }

    @Test
    void ownersOrderAndSignInOnThePublicListener() {
        Scene scene = scene();
        String owner = sell(scene);
        String token = token("role", "owner", "owner", owner);

        assertThat(voucher(place(as(owner).at("orders"), owner, scene.serial))
                        .data()
                        .serialNumber())
                .isEqualTo(scene.serial);
        assertThat(stranger().at(masa, masa.url).signedIn(token).page("devices"))
                .contains(scene.serial);
        assertThat(statuses(masa, token, "/api/v1/whoami")).containsExactly(200, 200);
        assertThat(statuses(masa, token, "/api/v1/settings")).containsExactly(403, 403);
        assertThat(locationOf(masa.get("/"))).isEqualTo("/console/");
    }

    @Test
    void restconfIsOnTheirListenerAlone() {
        assertThat(statuses(masa, token("role", "admin"), "/restconf")).containsExactly(404, 200);
    }

    @Test
    void theOtherListenerRefusesRestconfInItsOwnTerms() {
        assertThat(masa.get("/restconf/data").body().text()).contains("ietf-restconf:errors", "on this port");
        assertThat(masa.get("/.well-known/host-meta").status()).isEqualTo(404);
    }

    @Test
    void registrarsAndTheCommandLineFindTheirWay() {
        Scene scene = scene();
        scene.issued(scene.data());

        assertThat(RunFile.client(masa.folder)
                        .orElseThrow()
                        .at("vouchers")
                        .with("serial-number", Optional.of(scene.serial))
                        .all())
                .hasSize(1);
    }

    @Test
    void ownersCanBeKeptOffThePublicListenerToo(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve(Masa.SETTINGS), "listen: {owners: false}");
        assertThatThrownBy(() -> new TestMasa(folder, clock)).hasMessageContainingAll("listen.owners", "admin-listen");

        Files.writeString(folder.resolve(Masa.SETTINGS), "listen: {owners: false}\nadmin-listen: {port: 0}");
        try (TestMasa closed = new TestMasa(folder, clock)) {
            assertThat(statuses(closed, "vs_any", "/api/v1/whoami")).containsExactly(404, 401);
            assertThat(statuses(closed, "vs_any", "/console/sign-in")).containsExactly(404, 200);
        }
    }

    /** On the public listener, and on the private one. */
    private static List<Integer> statuses(TestMasa node, String token, String path) {
        return Stream.of(node.url, node.masa.console())
                .map(server -> node.send(
                                HttpRequest.newBuilder(server.resolve(path)).header("Authorization", "Bearer " + token))
                        .status())
                .toList();
    }
}
