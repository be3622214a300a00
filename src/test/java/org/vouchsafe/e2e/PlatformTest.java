package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("What the platform has to allow")
class PlatformTest {
    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    @DisplayName("a server whose native cryptography does not load says so, and serves; it loads no unused HTTP client")
    void withoutNativeCryptography(@TempDir Path folder) throws IOException {
        Customer customer = new Customer(folder);
        String options = "-XX:TieredStopAtLevel=1 -Xlog:class+load:file=classes"
                + " -Dcom.amazon.corretto.crypto.provider.tmpdir=maker.pem";
        try (MasaProcess masa = customer.serve(MasaProcess.LAUNCHER, Map.of("MASA_JAVA_OPTS", options), "masa")) {
            customer.onboard(masa);
            assertThat(masa.log().lines())
                    .filteredOn(line -> line.contains("native cryptography did not load"))
                    .singleElement()
                    .asString()
                    .contains("\"level\":\"warning\"", "noexec");
            assertThat(Files.readAllLines(folder.resolve("classes")))
                    .anyMatch(line -> line.contains("revocation.Fetcher"))
                    .noneMatch(line -> line.contains("org.apache.hc."));
        }
    }

    @Test
    @DisplayName("the jar enables native access, of which Java 24 and later would warn in the log")
    void nativeAccess() throws IOException {
        try (JarFile jar = new JarFile(
                MasaProcess.LAUNCHER.resolveSibling("../lib/masa.jar").toFile())) {
            assertThat(jar.getManifest().getMainAttributes().getValue("Enable-Native-Access"))
                    .isEqualTo("ALL-UNNAMED");
        }
    }

    @ParameterizedTest
    @CsvSource({"Linux aarch64, linux-aarch_64", "Darwin arm64, osx-aarch_64"})
    @DisplayName(
            "on ARM, the launcher puts that platform's native cryptography first, and gives the manifest's options")
    void arm(String uname, String platform, @TempDir Path folder) throws IOException {
        script(folder.resolve("uname"), "echo " + uname);
        script(folder.resolve("java"), "printf '%s\\n' \"$@\"");

        List<String> arguments = ProgramRun.of(
                        folder,
                        Outside.program("env"),
                        "JAVA_HOME=",
                        "PATH=" + folder + ":" + System.getenv("PATH"),
                        MasaProcess.LAUNCHER.toString(),
                        "inspect",
                        "a file")
                .succeeded()
                .out()
                .lines()
                .toList();

        assertThat(arguments)
                .contains(
                        "--add-exports=jdk.crypto.cryptoki/sun.security.pkcs11.wrapper=ALL-UNNAMED",
                        "--enable-native-access=ALL-UNNAMED")
                .endsWith("org.vouchsafe.cli.MasaCommand", "inspect", "a file");
        String first = arguments.get(arguments.indexOf("-cp") + 1).replaceFirst(":.*", "");
        assertThat(first).endsWith(platform + ".jar");
        assertThat(Path.of(first)).isRegularFile();
    }

    static void script(Path file, String body) throws IOException {
        Files.writeString(file, "#!/bin/sh\n" + body + "\n");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"masa", "registrar"})
    @DisplayName("a systemd unit may bind port 443, and has no other capability")
    void unit(String server) throws IOException {
        assertThat(Files.readAllLines(Outside.checkout().resolve("config/vouchsafe-" + server + ".service")))
                .filteredOn(line -> line.matches("\\w*Capabilit.*"))
                .containsExactly(
                        "CapabilityBoundingSet=CAP_NET_BIND_SERVICE", "AmbientCapabilities=CAP_NET_BIND_SERVICE");
    }
}
