package org.vouchsafe.cli.registrar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.vouchsafe.cli.Commands.masa;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.CertBuilder;
import org.vouchsafe.crypto.Credential;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.KeyType;
import org.vouchsafe.crypto.Name;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.pledge.Enrolled;
import org.vouchsafe.pledge.Pledge;
import org.vouchsafe.registrar.ca.CaId;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("masa registrar ca and certificate")
class CaCommandTest {
    @TempDir
    Path folder;

    @Test
    @DisplayName("a device that enrolled before a root change renews after it, and the former root is then retired")
    void rollover() {
        List<Object> dir = List.of("--dir", folder.resolve("registrar"));
        try (Testbed testbed = Testbed.builder().folder(folder).start()) {
            Cert oldRoot = testbed.domainCa();
            String old = CaId.of(oldRoot).text();
            Pledge pledge = testbed.pledge().build();
            Enrolled onboarded = pledge.onboard(testbed.registrarUrl());

            ProgramRun rolled = masa("registrar", "ca", "rollover", dir).succeeded();
            assertThat(rolled.out()).containsPattern("issuing +0 ").containsPattern(old + " +former +1 ");
            assertThat(rolled.err()).contains("cross-certificate", "manufacturer");
            assertThat(masa("registrar", "ca", "retire", old, dir).err()).contains("Devices: 1", "--force");
            masa("key", "rotate", dir).succeeded();

            Cert renewed =
                    pledge.reenroll(testbed.registrarUrl(), onboarded).ldevid().certificate();
            assertThat(renewed.isSignedBy(testbed.domainCa()) && !renewed.isSignedBy(oldRoot))
                    .isTrue();
            testbed.pledge().build().onboard(testbed.registrarUrl());

            assertThat(masa("registrar", "ca", "retire", old, dir).succeeded().out())
                    .containsPattern("issuing +2 ")
                    .doesNotContain("former");
            String number = renewed.number().toString(16);
            assertThat(masa(
                                    "registrar",
                                    "certificate",
                                    "revoke",
                                    number.toUpperCase(Locale.ROOT).replaceAll("..(?!$)", "$0:"),
                                    "--reason",
                                    "key-compromise",
                                    dir)
                            .succeeded()
                            .out())
                    .contains("key-compromise");
            assertThat(masa("registrar", "certificate", "export", "--status", "revoked", "--pem", dir)
                            .out())
                    .isEqualTo(renewed.pem());
            assertThat(masa("registrar", "certificate", "export", dir).out().lines())
                    .hasSize(4);
            assertThat(masa("registrar", "certificate", "show", number, dir).out())
                    .containsOnlyOnce("BEGIN CERTIFICATE");
        }
    }

    @Test
    @DisplayName("a CA of one's own, in two files, gives way to the next")
    void ownCa() throws IOException {
        Path home = Files.createDirectory(folder.resolve("registrar"));
        Credential old = new CertBuilder(Name.of("Old"), Instant.now()).ca().selfSigned(KeyType.P256);
        Credential next = new CertBuilder(Name.of("Next"), Instant.now()).ca().selfSigned(KeyType.P256);
        KeyFiles.write(old, home.resolve("ca.crt"), home.resolve("ca.key"));
        KeyFiles.write(next, folder.resolve("next.crt"), folder.resolve("next.key"));
        Files.writeString(home.resolve("registrar.yaml"), "ca: {certificate: ca.crt, key: ca.key}");

        assertThat(masa("registrar", "ca", "rollover", "--dir", home).err()).contains("--certificate");
        assertThat(masa(
                                "registrar",
                                "ca",
                                "rollover",
                                "--certificate",
                                folder.resolve("next.crt"),
                                "--key",
                                folder.resolve("next.key"),
                                "--dir",
                                home)
                        .succeeded()
                        .out())
                .containsPattern("issuing .*CN=Next")
                .containsPattern("former .*CN=Old");
        assertThat(home.resolve("ca.crt")).content().doesNotContain("PRIVATE KEY");
    }

    @Test
    @DisplayName("a rollover to a CA that is unfit, or is the present one, changes nothing")
    void refused() {
        Path home = folder.resolve("registrar");
        Testbed.builder().folder(folder).start().close();
        KeyFiles.write(
                new CertBuilder(Name.of("Leaf"), Instant.now()).selfSigned(KeyType.P256), folder.resolve("leaf.pem"));
        List<Path> before = Folders.filesIn(home.resolve("keys"));

        assertThat(masa("registrar", "ca", "rollover", "--certificate", folder.resolve("leaf.pem"), "--dir", home)
                        .err())
                .contains("not a CA");
        assertThat(masa(
                                "registrar",
                                "ca",
                                "rollover",
                                "--certificate",
                                home.resolve("keys/domain-ca.pem"),
                                "--dir",
                                home)
                        .err())
                .contains("has the same key as the current issuing CA");
        assertThat(Folders.filesIn(home.resolve("keys"))).isEqualTo(before);
    }
}
