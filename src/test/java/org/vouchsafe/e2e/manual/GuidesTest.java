package org.vouchsafe.e2e.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

/**
 * Runs the manual's {@code sh} blocks exactly as they are written. They use fixed ports and name example hosts, so they
 * run in a network namespace that has only loopback.
 */
class GuidesTest {
    @TempDir
    static Path results;

    @BeforeAll
    static void followEveryPage() throws IOException, InterruptedException {
        List.of("bash", "curl", "openssl").forEach(Outside::program);
        String unshare = Outside.program("unshare");
        String ip = Outside.program("ip");
        ProgramRun allowed = ProgramRun.of(results, unshare, "-rn", ip, "link", "set", "lo", "up");
        Assumptions.assumeTrue(allowed.status() == 0, "a network namespace cannot be made here: " + allowed.err());

        ProcessBuilder builder = new ProcessBuilder(
                        unshare,
                        "-rn",
                        "sh",
                        "-c",
                        "\"$0\" link set lo up && exec \"$@\"",
                        ip,
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-Dvouchsafe.checkout=" + Outside.checkout(),
                        GuideRunner.class.getName(),
                        results.toString())
                .directory(Files.createDirectory(results.resolve("work")).toFile())
                .redirectErrorStream(true)
                .redirectOutput(results.resolve("log").toFile());
        builder.environment().keySet().removeIf(name -> name.matches("(?i)MASA_.*|.*_proxy"));
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        Process runner = builder.start();
        try {
            assertThat(runner.waitFor(290, TimeUnit.SECONDS))
                    .as("the pages' commands have ended")
                    .isTrue();
            assertThat(runner.exitValue())
                    .as(Files.readString(results.resolve("log")))
                    .isZero();
        } finally {
            runner.descendants().forEach(ProcessHandle::destroyForcibly);
            runner.destroyForcibly();
        }
    }

    @ParameterizedTest
    @MethodSource("org.vouchsafe.e2e.manual.GuideRunner#pages")
    void everyCommandSucceedsOrIsRefusedAsThePageSays(Page page) throws IOException {
        assertThat(Files.readString(results.resolve(page.name()))).endsWith(GuideRunner.COMPLETE + "\n");
    }
}
