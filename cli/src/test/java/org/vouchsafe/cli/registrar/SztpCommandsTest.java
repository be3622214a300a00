package org.vouchsafe.cli.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.testing.ProgramRun;

class SztpCommandsTest {
    @TempDir
    Path folder;

    @Test
    void aSiteIsStagedFromASheetAndItsRoutersBootstrapByDhcpAndFromAStick() throws IOException {
        try (Testbed testbed = Testbed.start()) {
            Path dir = testbed.registrarFolder();
            KeyFiles.write(testbed.voucherAnchors(), folder.resolve("anchor.pem"));
            for (String serial : List.of("R-1", "R-2")) {
                Credential idevid = testbed.factory().mint(serial, KeyType.P256, Optional.empty());
                KeyFiles.write(idevid, folder.resolve(serial + ".pem"));
                testbed.stage(idevid.certificate(), Bytes.utf8("to be replaced"));
            }
            Path template = Files.writeString(folder.resolve("day0.cfg"), "hostname {{name}}\n");
            Path values = Files.writeString(folder.resolve("site.csv"), "Serial No;Name\nR-1;north\nR-2;south\n");
            assertThat(masa("registrar", "stage", "--config", template, "--values", values, "--dir", dir)
                            .succeeded()
                            .out())
                    .contains("Devices staged: 2.", "Columns for placeholders: \"name\".");
            assertThat(masa("registrar", "staged", "R-2", "--config", "--dir", dir)
                            .succeeded()
                            .out())
                    .isEqualTo("hostname south\n");

            String option = masa("registrar", "dhcp", testbed.registrarUrl(), "--for", "hex")
                    .succeeded()
                    .out()
                    .strip();
            boot("R-1", "--dhcp-option", option).succeeded();
            assertThat(folder.resolve("R-1.configuration")).hasContent("hostname north");
            assertThat(masa("registrar", "staged", "--dir", dir).succeeded().out())
                    .containsPattern("R-1 .* bootstrap-complete")
                    .containsPattern("R-2 .* waiting");

            Path stick = folder.resolve("stick");
            masa(
                            "registrar",
                            "media",
                            "R-2",
                            "--out",
                            stick,
                            "--enterprise-number",
                            9,
                            "--idevid",
                            folder.resolve("R-2.pem"),
                            "--dir",
                            dir)
                    .succeeded();
            boot("R-2", "--media", stick).succeeded();
            assertThat(folder.resolve("R-2.configuration")).hasContent("hostname south");

            masa("registrar", "unstage", "R-1", "--dir", dir).succeeded();
            assertThat(boot("R-1", "--server", testbed.registrarUrl()))
                    .matches(run -> run.status() == 1 && run.err().contains("nothing is staged"));
        }
    }

    @Test
    void theDhcpOptionIsPrintedForEachServer() {
        assertThat(masa("registrar", "dhcp", "https://a:1").succeeded().out())
                .contains(
                        "dhcp-option=143,00:0b:68:74:74:70:73:3a:2f:2f:61:3a:31\n", "dhcp-option=option6:136,00:0b:68")
                .contains(
                        "{\"space\":\"dhcp6\",\"code\":136,\"csv-format\":false,\"data\":\"000b68747470733a2f2f613a31\"}");
        assertThat(masa("registrar", "dhcp", "https://a/restconf").err()).contains("no path");
    }

    private ProgramRun boot(String serial, String source, Object value) {
        return masa(
                "pledge",
                "sztp",
                source,
                value,
                "--idevid",
                folder.resolve(serial + ".pem"),
                "--masa-ca",
                folder.resolve("anchor.pem"),
                "--out",
                folder,
                "--save-artifacts",
                "--patience",
                "1s");
    }
}
