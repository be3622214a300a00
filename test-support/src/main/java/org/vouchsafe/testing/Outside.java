package org.vouchsafe.testing;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;

/**
 * Things that live outside the checkout. A missing one skips the test, or fails it when {@code CI=true}. CI can install
 * programs but not the shared folder, so where that is absent as a whole, its vectors are skipped even there.
 */
public final class Outside {
    private Outside() {}

    /** The root of the checkout. */
    public static Path checkout() {
        return Path.of(System.getProperty("vouchsafe.checkout", ".."))
                .toAbsolutePath()
                .normalize();
    }

    /** A file or folder of the public test vectors, which lie beside the checkout. */
    public static Path vector(String name) {
        Path shared = checkout().resolveSibling("shared");
        Assumptions.assumeTrue(Files.isDirectory(shared), "there is no ../shared, which has the public test vectors");
        Path path = shared.resolve("vectors").resolve(name);
        require(Files.exists(path), "the test vector " + path + " is not there");
        return path;
    }

    /** A program on the PATH. */
    public static String program(String name) {
        Optional<Path> found = Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), name + " is not installed");
        return found.orElseThrow().toString();
    }

    /** The java command of a JDK 25 or later: the one at {@code JDK25_HOME}, or else one of those in /usr/lib/jvm. */
    public static String java25() {
        Stream<File> homes = Stream.concat(
                Stream.ofNullable(System.getenv("JDK25_HOME")).map(File::new),
                Stream.ofNullable(new File("/usr/lib/jvm").listFiles())
                        .flatMap(Stream::of)
                        .sorted());
        Optional<Path> found = homes.map(File::toPath)
                .filter(Outside::isJava25)
                .map(home -> home.resolve("bin/java"))
                .filter(Files::isExecutable)
                .findFirst();
        require(found.isPresent(), "there is no JDK 25 in /usr/lib/jvm or at JDK25_HOME");
        return found.orElseThrow().toString();
    }

    private static boolean isJava25(Path home) {
        try {
            return Pattern.compile("JAVA_VERSION=\"(2[5-9]|[3-9]\\d)")
                    .matcher(Files.readString(home.resolve("release")))
                    .find();
        } catch (IOException noJdk) {
            return false;
        }
    }

    /** Skips or fails the test unless something that it needs is present. */
    public static void require(boolean present, String reason) {
        if (!present && "true".equals(System.getenv("CI"))) {
            Assertions.fail(reason);
        }
        Assumptions.assumeTrue(present, reason);
    }
}
