package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.KeyFiles;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.kit.Testbed;
import org.vouchsafe.registrar.Registrar;
import org.vouchsafe.registrar.RegistrarOptions;
import org.vouchsafe.server.Home;
import org.vouchsafe.server.ServeOptions;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/** Runs the files of docs/guides/802.1x.md. hostapd listens on every address, so each has a network namespace of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@DisplayName("802.1X with hostapd as the RADIUS server")
class RadiusTest {
    private static final String REVOKED = "certificate revoked";

    private Path folder;
    private String guide;
    private Testbed testbed;
    private Registrar registrar;
    private URI url;

    @BeforeAll
    void followTheGuide(@TempDir Path temporary) throws IOException {
        folder = temporary;
        List.of("hostapd", "eapol_test", "nsenter", "openssl", "curl").forEach(Outside::program);
        ProgramRun allowed = ProgramRun.of(
                folder, Outside.program("unshare"), "-rn", Outside.program("ip"), "link", "set", "lo", "up");
        Assumptions.assumeTrue(allowed.status() == 0, "a network namespace cannot be made here: " + allowed.err());
        guide = Files.readString(Outside.checkout().resolve("docs/guides/802.1x.md"));
        ProgramRun.of(folder, "sh", "-ec", fromGuide("make-radius-keys.sh")).succeeded();
        Path home = Files.createDirectory(folder.resolve("reg"));
        Files.writeString(
                home.resolve(Registrar.SETTINGS), fromGuide("registrar.yaml").replace("8080", "0"));
        testbed = Testbed.builder().start();
        registrar = Registrar.open(
                Home.take(home),
                ServeOptions.loopback(List.of(testbed.factory().ca().certificate()), InstantSource.system()),
                new RegistrarOptions(
                        Optional.of(testbed.masaUrl().toString()),
                        testbed.masaAnchors(),
                        Optional.of("any"),
                        Optional.empty()));
        url = registrar.listen();
        KeyFiles.write(testbed.masaAnchors(), folder.resolve("masa-ca.pem"));
        KeyFiles.write(testbed.factory().ca(), folder.resolve("factory.pem"));
        for (String file : List.of("radius.clients", "radius.users")) {
            Files.writeString(folder.resolve(file), fromGuide(file));
        }
        fetch("take-cas.sh").succeeded();
        fetch("refresh-crls.sh").succeeded();
    }

    @AfterAll
    void stop() {
        if (registrar != null) {
            registrar.close();
        }
        if (testbed != null) {
            testbed.close();
        }
    }

    @Test
    void itAcceptsAnLdevidAndWithoutARestartRefusesARevokedDeviceAndARevokedAgent() throws IOException {
        String kept = device("SN-1");
        String stolen = device("SN-2");
        String agent = agent("tech");
        try (Hostapd radius = new Hostapd("")) {
            for (String client : List.of(kept, stolen, agent)) {
                assertThat(radius.authenticate(client).out()).endsWith("SUCCESS\n");
            }

            Operator.masa(folder, "registrar revoke SN-2 --dir @reg");
            Operator.masa(folder, "registrar agent revoke tech --dir @reg");
            fetch("refresh-crls.sh").succeeded();

            Eventually.holds(
                    "hostapd has read the new CRL",
                    () -> radius.authenticate(stolen).status() != 0);
            for (String client : List.of(stolen, agent)) {
                assertThat(radius.authenticate(client).out()).endsWith("FAILURE\n");
            }
            assertThat(radius.log()).containsPattern(REVOKED + ".*SN-2").containsPattern(REVOKED + ".*agent tech");
            assertThat(radius.authenticate(kept).out()).endsWith("SUCCESS\n");
        }
    }

    @Test
    void theSubjectTellsDevicesFromAgents() throws IOException {
        try (Hostapd radius = new Hostapd(fromGuide("devices-only.conf"))) {
            assertThat(radius.authenticate(device("SN-3")).out()).endsWith("SUCCESS\n");
            assertThat(radius.authenticate(agent("visitor")).out()).endsWith("FAILURE\n");
            assertThat(radius.log()).doesNotContain(REVOKED);
        }
    }

    @Test
    void theRefreshTakesNoCaFromTheNetworkAndKeepsItsFileIfNoCrlComes() throws IOException {
        String stranger = Files.readString(folder.resolve("radius-ca.pem"));
        Path forged = Files.writeString(
                folder.resolve("forged.pem"), stranger + Files.readString(folder.resolve("crls.pem")));

        refreshFrom(forged).succeeded();
        assertThat(refreshFrom(folder.resolve("radius-ca.pem")).status()).isNotZero();

        assertThat(folder.resolve("trusted.pem"))
                .content()
                .contains("BEGIN X509 CRL")
                .doesNotContain(stranger);
        fetch("refresh-crls.sh").succeeded();
    }

    /** Onboards one, and gives its settings for eapol_test. */
    private String device(String serial) {
        Operator.masa(
                folder,
                "pledge onboard --registrar " + url + " --masa-ca @masa-ca.pem --ca-cert @factory.pem --serial "
                        + serial + " --out @onboarded");
        return fromGuide("device.conf").replace("SN-1", serial);
    }

    private String agent(String name) {
        Operator.masa(folder, "registrar agent issue " + name + " --dir @reg --out @" + name);
        return fromGuide("device.conf").replace("onboarded/SN-1.ldevid", name + "/agent");
    }

    private ProgramRun fetch(String script) {
        String listener = registrar.otherAddresses().get(0).toString();
        return ProgramRun.of(
                folder, "env", "no_proxy=*", "sh", "-ec", fromGuide(script).replace("http://127.0.0.1:8080", listener));
    }

    private ProgramRun refreshFrom(Path reply) {
        return ProgramRun.of(
                folder,
                "sh",
                "-c",
                fromGuide("refresh-crls.sh")
                        .replaceFirst("http://\\S+", reply.toUri().toString()));
    }

    /** The block of code whose first line names it. */
    private String fromGuide(String name) {
        Matcher block = Pattern.compile("(?s)```\\w*\n(# " + Pattern.quote(name) + "\n.*?)```")
                .matcher(guide);
        assertThat(block.find()).as(name).isTrue();
        return block.group(1);
    }

    private final class Hostapd implements AutoCloseable {
        private final Process process;

        Hostapd(String moreSettings) throws IOException {
            Files.writeString(
                    folder.resolve("hostapd.conf"),
                    fromGuide("hostapd.conf").replace("crl_reload_interval=60", "crl_reload_interval=1")
                            + moreSettings);
            process = new ProcessBuilder("unshare", "-rn", "sh", "-c", "ip link set lo up && exec hostapd hostapd.conf")
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(folder.resolve("hostapd.log").toFile())
                    .start();
        }

        ProgramRun authenticate(String client) {
            // Until hostapd runs, the process may not have its namespace yet.
            Eventually.holds("hostapd listens", () -> {
                assertThat(process.isAlive()).as(this::log).isTrue();
                return process.info().command().orElse("").endsWith("/hostapd")
                        && text(Path.of("/proc/" + process.pid() + "/net/udp")).contains(":%04X ".formatted(1812));
            });
            LocalFiles.writeUnsynced(folder.resolve("client.conf"), Bytes.utf8(client));
            String command = "nsenter --target " + process.pid()
                    + " --user --net --preserve-credentials eapol_test -c client.conf -s choose-a-secret -t 100";
            return ProgramRun.of(folder, command.split(" "));
        }

        String log() {
            return text(folder.resolve("hostapd.log"));
        }

        @Override
        public void close() {
            process.destroyForcibly().onExit().join();
        }

        private String text(Path file) {
            try {
                return Files.readString(file);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
