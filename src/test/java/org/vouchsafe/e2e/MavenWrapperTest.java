package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("The Maven wrapper")
class MavenWrapperTest {
    @TempDir
    Path folder;

    private Path download;

    @BeforeEach
    void publishMaven() throws IOException {
        Outside.program("curl");
        Files.copy(Outside.checkout().resolve("mvnw"), folder.resolve("mvnw"));
        Path bin = Files.createDirectories(folder.resolve("apache-maven-1/bin"));
        PlatformTest.script(bin.resolve("mvn"), "echo downloaded \"$1\"");
        PlatformTest.script(folder.resolve("mvn"), "echo installed \"$1\"");
        download = Files.createDirectories(folder.resolve("org/apache/maven/apache-maven/1"))
                .resolve("apache-maven-1-bin.tar.gz");
        ProgramRun.of(folder, Outside.program("tar"), "czf", download.toString(), "apache-maven-1")
                .succeeded();
        Files.writeString(
                Files.createDirectories(folder.resolve(".mvn/wrapper")).resolve("maven-wrapper.properties"),
                "distributionUrl=file:///nowhere/apache-maven-1-bin.tar.gz\ndistributionSha256Sum="
                        + LocalFiles.read(download, 4096).sha256().hex() + "\n");
    }

    @Test
    @DisplayName("downloads Maven once, and keeps it under MAVEN_USER_HOME")
    void downloads() throws IOException {
        assertThat(run().succeeded().out()).isEqualTo("downloaded two words\n");
        Files.delete(download);
        assertThat(run().succeeded().out()).isEqualTo("downloaded two words\n");
        assertThat(folder.resolve("user home/wrapper/dists")).isNotEmptyDirectory();
    }

    @Test
    @DisplayName("refuses a download with another checksum, and runs no Maven at all")
    void wrongChecksum() throws IOException {
        Files.write(download, new byte[1], StandardOpenOption.APPEND);
        ProgramRun run = run();
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("SHA-256");
        assertThat(run.out()).isEmpty();
    }

    @Test
    @DisplayName("uses the installed Maven if the download fails, and says so")
    void unreachable() throws IOException {
        Files.delete(download);
        ProgramRun run = run().succeeded();
        assertThat(run.out()).isEqualTo("installed two words\n");
        assertThat(run.err()).contains("cannot download");
    }

    private ProgramRun run() {
        return ProgramRun.of(
                folder,
                Outside.program("env"),
                "MVNW_REPOURL=" + folder.toUri(),
                "MAVEN_USER_HOME=" + folder.resolve("user home"),
                "PATH=" + folder + ":" + System.getenv("PATH"),
                "sh",
                "mvnw",
                "two words");
    }
}
