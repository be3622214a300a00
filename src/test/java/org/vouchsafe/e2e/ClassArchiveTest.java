package org.vouchsafe.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.testing.Eventually;
import org.vouchsafe.testing.Outside;
import org.vouchsafe.testing.ProgramRun;

@DisplayName("The launcher's class archive")
@EnabledOnOs(OS.LINUX)
class ClassArchiveTest {
    @TempDir
    Path folder;

    @Test
    @DisplayName("is made unasked, and then used; but not from a folder that others can write to")
    void madeAndUsed() throws IOException {
        Path release = Path.of(System.getProperty("java.home"), "release");
        Assumptions.assumeFalse(
                Files.readString(release).contains("Oracle"), "Oracle's JDK gets the signed jars, and no archive");
        ProgramRun.of(
                        folder,
                        Outside.program("cp"),
                        "-r",
                        MasaProcess.BUILD.resolve("vouchsafe/vouchsafe").toString(),
                        "program")
                .succeeded();
        Path above = folder.resolve("above");

        assertThat(usesArchive()).isFalse();
        for (int minutes = 0; minutes < 4 && results(above.resolve("cache")).isEmpty(); minutes++) {
            catchThrowable(() -> Eventually.holds(
                    "it is made", () -> !results(above.resolve("cache")).isEmpty()));
        }
        assertThat(results(above.resolve("cache"))).singleElement().asString().endsWith(".jsa");
        assertThat(usesArchive()).isTrue();

        for (Path shared : List.of(above, above.resolve("cache"))) {
            Files.setPosixFilePermissions(shared, PosixFilePermissions.fromString("rwxrwx---"));
            assertThat(usesArchive()).isFalse();
            Files.setPosixFilePermissions(shared, PosixFilePermissions.fromString("rwx------"));
        }
        assertThat(usesArchive()).isTrue();
    }

    @Test
    @DisplayName("is not used for another build whose jars have the same names, sizes and times")
    void rebuilt() throws IOException {
        Path lib = Files.createDirectory(folder.resolve("lib"));
        Path jar = Files.writeString(lib.resolve("vouchsafe-crypto.jar"), "one");
        FileTime fixed = Files.getLastModifiedTime(jar);
        Files.createDirectory(folder.resolve("bin"));
        Files.writeString(folder.resolve("bin/java"), "");
        Files.writeString(folder.resolve("release"), "");
        String before = archiveName();

        Files.setLastModifiedTime(Files.writeString(jar, "two"), fixed);
        assertThat(archiveName()).isNotEqualTo(before);
        Files.setLastModifiedTime(Files.writeString(jar, "one"), fixed);
        assertThat(archiveName()).isEqualTo(before);
    }

    private String archiveName() {
        String script = """
                . "$0"
                make_archive() { :; }
                java=$PWD/bin/java lib=$PWD/lib MASA_CACHE=$PWD/cache
                choose_jar_and_archive
                echo "$name"
                """;
        Path part = Outside.checkout().resolve("cli/src/dist/class-archive.sh");
        return ProgramRun.of(folder, Outside.program("sh"), "-c", script, part.toString())
                .succeeded()
                .out();
    }

    private boolean usesArchive() throws IOException {
        ProgramRun run = ProgramRun.of(
                        folder,
                        Outside.program("env"),
                        "MASA_CACHE=" + folder.resolve("above/cache"),
                        "JAVA_HOME=" + System.getProperty("java.home"),
                        "MASA_JAVA_OPTS=-Xlog:class+load:file=loaded",
                        "program/bin/masa",
                        "--version")
                .succeeded();
        assertThat(run.out()).startsWith("Vouchsafe ");
        assertThat(run.err()).isEmpty();
        return Files.readString(folder.resolve("loaded")).contains("MasaCommand source: shared objects file");
    }

    private static List<Path> results(Path cache) {
        return Stream.ofNullable(cache.toFile().listFiles(File::isFile))
                .flatMap(Stream::of)
                .map(File::toPath)
                .toList();
    }
}
