package org.vouchsafe.registrar.coaps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.coap.Discovery;
import org.vouchsafe.registrar.Site;

@DisplayName("The registrar's discovery port")
class CoapsDiscoveryTest {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    @Test
    @DisplayName("cBRSKI 10: a registrar can announce itself as a join proxy")
    void registrarAsProxy(@TempDir Path folder) throws IOException {
        int port;
        try (Discovery taken = new Discovery(ANY_PORT, Optional.empty(), 1)) {
            port = taken.port();
            assertThatThrownBy(() -> new Site(folder, "coaps: {port: 0, discovery-port: " + port + "}"))
                    .hasMessageContaining("coaps.discovery-port");
        }

        try (Site site = new Site(folder, "coaps: {port: 0, discovery-port: " + port + "}")) {
            assertThat(Discovery.find(new InetSocketAddress(ANY_PORT.getAddress(), port)))
                    .isEqualTo(new InetSocketAddress(
                            site.coapsUrl().getHost(), site.coapsUrl().getPort()));
        }
    }
}
