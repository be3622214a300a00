package org.vouchsafe.masa.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpRequest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.masa.BackOffice;
import org.vouchsafe.masa.Scene;
import org.vouchsafe.server.node.RunFile;

class AdminListenerTest extends BackOffice {
    @Override
    protected String settings() {
        return "admin-listen: {port: 0}";
    }

    @ParameterizedTest
    @ValueSource(strings = {"/api/v1/whoami", "/console/sign-in", "/restconf"})
    void whatTakesATokenIsOnItsOwnListenerAlone(String path) {
        String token = "Bearer " + token("role", "admin");

        assertThat(Stream.of(masa.url, masa.masa.console())
                        .map(server -> masa.send(HttpRequest.newBuilder(server.resolve(path))
                                        .header("Authorization", token))
                                .status()))
                .containsExactly(404, 200);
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

        assertThat(RunFile.client(masa.folder).orElseThrow().at("vouchers").all())
                .hasSize(1);
    }
}
