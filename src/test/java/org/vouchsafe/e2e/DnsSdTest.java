package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.pledge.Factory;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** Multicast stays inside a network namespace of the test's own, which has nothing but loopback. */
class DnsSdTest {
    @TempDir
    Path folder;

    @Test
    @DisplayName("BRSKI-PRM 6.1.2: an agent finds the pledges that announce themselves, by their serial numbers")
    void discovery() {
        String unshare = Outside.program("unshare");
        String ip = Outside.program("ip");
        ProgramRun allowed = ProgramRun.of(folder, unshare, "-rn", ip, "link", "set", "lo", "up");
        Assumptions.assumeTrue(allowed.status() == 0, "a network namespace cannot be made here: " + allowed.err());
        Factory factory = Factory.named("Maker", InstantSource.system());
        for (String name : List.of("SN-1", "SN-2", "agent")) {
            KeyFiles.write(
                    factory.mint(name, KeyType.P256, Optional.empty()),
                    folder.resolve(name + ".pem"),
                    folder.resolve(name + ".key"));
        }
        // Collecting verifies neither the agent nor the registrar, so any certificates will do.
        Stream.of("ca.pem", "registrar.pem")
                .forEach(name -> KeyFiles.write(factory.ca().chain(), folder.resolve(name)));
        Path script = Outside.checkout().resolve("src/test/resources/dns-sd.sh");

        ProgramRun run = ProgramRun.of(
                        folder, unshare, "-rn", "sh", script.toString(), ip, MasaProcess.LAUNCHER.toString())
                .succeeded();

        assertThat(run.out())
                .containsPattern("SN-1 .*collected its voucher request")
                .containsPattern("SN-2 .*collected its voucher request");
    }
}
