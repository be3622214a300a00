package org.vouchsafe.notices;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.vouchsafe.notices.Component.Licence;

/** Adds the Java runtime and the system libraries of the container image to the archive's notices and SBOM. */
public final class ImageNotices {
    private static final String INTRODUCTION = """
            Further software in the container image

            The Java runtime in /opt/java is made of modules of the JDK that built the image. Its licence and notices are in
            /opt/java/legal. The other files are unchanged copies from the build machine's packages that are listed here.
            "apt-get source NAME=VERSION" on that distribution gets their source code. The licences to which their texts
            refer are in /usr/share/common-licenses.
            """;

    private ImageNotices() {}

    /**
     * Takes the image's root, the folder in it that has the archive, and a list of the packages that it has files of. Each
     * line of that is a distribution, a name, a version, an architecture and a source package, with spaces between.
     */
    public static void main(String[] args) throws IOException {
        Path root = Path.of(args[0]);
        Path program = Path.of(args[1]);
        List<Component> components = new ArrayList<>(List.of(runtime()));
        for (String line : Files.readAllLines(Path.of(args[2]))) {
            components.add(systemPackage(root, List.of(line.split(" "))));
        }
        Sbom sbom = Sbom.read(program);
        components.forEach(component -> sbom.add(component, Sbom.PROGRAM));
        sbom.write(program);
        Files.writeString(
                program.resolve(Notices.FILE), "\n" + Notices.of(INTRODUCTION, components), StandardOpenOption.APPEND);
    }

    /** The image's runtime is linked from the JDK that runs this. */
    private static Component runtime() {
        String version = Runtime.version().toString();
        Licence licence = new Licence(
                "GPL-2.0-only WITH Classpath-exception-2.0", Optional.of("https://openjdk.org/legal/gplv2+ce.html"));
        return new Component(
                "pkg:generic/openjdk@" + URLEncoder.encode(version, UTF_8),
                Optional.of(System.getProperty("java.vendor")),
                "openjdk",
                version,
                List.of(licence),
                Optional.empty(),
                new TreeMap<>());
    }

    private static Component systemPackage(Path root, List<String> fields) throws IOException {
        String name = fields.get(1);
        String version = fields.get(2);
        String purl = "pkg:deb/%s/%s@%s?arch=%s&upstream=%s"
                .formatted(
                        fields.get(0),
                        URLEncoder.encode(name, UTF_8),
                        URLEncoder.encode(version, UTF_8),
                        fields.get(3),
                        fields.get(4));
        String copyright = "usr/share/doc/" + name + "/copyright";
        return new Component(
                purl,
                Optional.empty(),
                name,
                version,
                List.of(new Licence("As stated in /" + copyright, Optional.empty())),
                Optional.empty(),
                new TreeMap<>(Map.of("/" + copyright, Files.readString(root.resolve(copyright)))));
    }
}
