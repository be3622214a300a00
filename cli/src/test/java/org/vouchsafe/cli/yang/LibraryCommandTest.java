package org.vouchsafe.cli.yang;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.vouchsafe.cli.Commands;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.testing.ProgramRun;

class LibraryCommandTest {
    @Test
    void itListsWhatEitherServerSpeaksAndNeedsAGoodToken() {
        try (Testbed testbed = Testbed.start()) {
            Map<URI, Path> anchors = Map.of(
                    testbed.masaUrl(), testbed.masaFolder().resolve("masa-ca.pem"),
                    testbed.registrarUrl(), testbed.registrarFolder().resolve("domain-ca.pem"));
            anchors.forEach((url, ca) -> {
                ProgramRun run = Commands.masa(
                        "yang", "library", url, "--ca", ca, "--token-file", ca.resolveSibling("admin-token"));

                assertThat(run.succeeded().out())
                        .containsPattern("ietf-voucher +2025-12-18 +implement")
                        .contains(url + "/restconf/yang/vouchsafe@");
                assertThat(Commands.masa("yang", "library", url, "--ca", ca, "--token", "vs_guessed")
                                .err())
                        .contains("access-denied: the token is");
            });
        }
    }
}
