package org.vouchsafe.cli.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.kit.VouchsafeExtension;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.testing.ProgramRun;

@ExtendWith(VouchsafeExtension.class)
class AllowlistCommandTest {
    private final Testbed testbed;

    AllowlistCommandTest(Testbed testbed) {
        this.testbed = testbed;
    }

    @Test
    void serialNumbersAreImportedListedAndRemoved(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("serials.csv"), "serial\nLIST-1\nLIST-2\n");
        assertThat(registrar("import", file, "--dry-run").out()).contains("would be added to the allowlist: 2.");
        assertThat(registrar("allowlist", "--search", "LIST").out()).isEmpty();
        assertThat(registrar("import", file).out()).contains("Serial numbers added to the allowlist: 2.");
        assertThat(registrar("approve", "LIST-3").out()).startsWith("LIST-3: the device has not contacted");

        ProgramRun removal = registrar("allowlist", "remove", "LIST-1");
        assertThat(removal.out()).contains("removed for LIST-1: 1.");
        assertThat(removal.err()).contains("Warning: ", "admit: any");
        assertThat(registrar("allowlist", "--search", "list").out())
                .contains("LIST-2", "LIST-3")
                .doesNotContain("LIST-1");
    }

    @Test
    void revokeWarnsThatTheDeviceCanOnboardAgain() {
        Pledge pledge = testbed.pledge().build();
        pledge.onboard(testbed.registrarUrl());

        ProgramRun run = registrar("revoke", pledge.serialNumber());
        assertThat(run.out()).startsWith(pledge.serialNumber() + " is revoked by ");
        assertThat(run.err()).contains("can onboard again at once", "masa registrar deny");
    }

    private ProgramRun registrar(Object... words) {
        return masa("registrar", List.of(words), "--dir", testbed.registrarFolder())
                .succeeded();
    }
}
