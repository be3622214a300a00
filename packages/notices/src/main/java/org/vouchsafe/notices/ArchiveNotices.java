package org.vouchsafe.notices;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.vouchsafe.notices.Component.Licence;
import org.vouchsafe.notices.Component.ShippedFile;

/** Writes the notices and the SBOM for the jars of the archive. A library that declares no licence fails the build. */
public final class ArchiveNotices {
    private static final String INTRODUCTION = """
            Third-party software in Vouchsafe

            Each library is listed with the licences that its Maven POM declares, and with the licence and notice files that
            its jar carries. Those files follow the list. The source code of each is published under the Maven coordinates
            shown, with the classifier "sources". The jars are unchanged. lib/start.jar repeats the contents of the Bouncy
            Castle, Californium and Amazon Corretto Crypto Provider jars. The native library in the latter contains AWS-LC,
            whose terms are in the file LICENSE at https://github.com/aws/aws-lc.
            """;

    private final Poms poms;
    private final List<Path> classPath;
    private final Sbom sbom;
    private final List<Component> thirdParty = new ArrayList<>();

    private ArchiveNotices(Poms poms, List<Path> classPath, Sbom sbom) {
        this.poms = poms;
        this.classPath = classPath;
        this.sbom = sbom;
    }

    /**
     * Takes the JSON of {@code dependency:tree}, Maven's local repository, the time of the build, and the folder to write to.
     * The jars have to be on the class path.
     */
    public static void main(String[] args) throws IOException {
        List<Path> classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(Path::of)
                .toList();
        JsonNode tree = new ObjectMapper().readTree(new File(args[0]));
        write(tree, new Poms(Path.of(args[1])), classPath, args[2], Path.of(args[3]));
    }

    static void write(JsonNode tree, Poms poms, List<Path> classPath, String timestamp, Path folder)
            throws IOException {
        Sbom sbom = Sbom.empty(tree.path("version").asText(), timestamp);
        ArchiveNotices notices = new ArchiveNotices(poms, classPath, sbom);
        notices.addDependencies(tree, Sbom.PROGRAM);
        notices.thirdParty.sort(Comparator.comparing(Component::purl));
        Files.createDirectories(folder);
        Files.writeString(folder.resolve(Notices.FILE), Notices.of(INTRODUCTION, notices.thirdParty));
        sbom.write(folder);
    }

    private void addDependencies(JsonNode parent, String parentReference) throws IOException {
        for (JsonNode dependency : parent.path("children")) {
            if (dependency.path("scope").asText().equals("test")) {
                // The tree has each library once, and that may be below one that is only for tests.
                addDependencies(dependency, parentReference);
            } else {
                Component component = describe(dependency);
                sbom.add(component, parentReference);
                addDependencies(dependency, component.purl());
            }
        }
    }

    private Component describe(JsonNode dependency) throws IOException {
        String group = dependency.path("groupId").asText();
        String name = dependency.path("artifactId").asText();
        String version = dependency.path("version").asText();
        String classifier = dependency.path("classifier").asText();
        String purl = "pkg:maven/" + group + "/" + name + "@" + version
                + (classifier.isEmpty() ? "" : "?classifier=" + classifier);
        String fileName = name + "-" + version + (classifier.isEmpty() ? "" : "-" + classifier) + ".jar";
        Path jar = classPath.stream()
                .filter(entry -> entry.endsWith(fileName))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(fileName + " is not on the class path"));
        // As in the archive's assembly.xml.
        String folder = dependency.path("scope").asText().equals("provided") ? "lib/native/" : "lib/";
        Optional<ShippedFile> file = Optional.of(new ShippedFile(folder + fileName, Jars.sha256(jar)));
        if (group.equals("org.vouchsafe")) {
            return new Component(purl, Optional.of(group), name, version, List.of(), file, new TreeMap<>());
        }
        List<Licence> licences = poms.licences(group, name, version);
        if (licences.isEmpty()) {
            throw new IllegalStateException(purl + " declares no licence, so it cannot be shipped");
        }
        Component library =
                new Component(purl, Optional.of(group), name, version, licences, file, Jars.legalTexts(jar));
        thirdParty.add(library);
        return library;
    }
}
