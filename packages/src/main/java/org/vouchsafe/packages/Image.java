package org.vouchsafe.packages;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.cloud.tools.jib.api.Containerizer;
import com.google.cloud.tools.jib.api.Jib;
import com.google.cloud.tools.jib.api.JibContainer;
import com.google.cloud.tools.jib.api.JibContainerBuilder;
import com.google.cloud.tools.jib.api.TarImage;
import com.google.cloud.tools.jib.api.buildplan.AbsoluteUnixPath;
import com.google.cloud.tools.jib.api.buildplan.FileEntriesLayer;
import com.google.cloud.tools.jib.api.buildplan.FilePermissions;
import com.google.cloud.tools.jib.api.buildplan.ImageFormat;
import com.google.cloud.tools.jib.api.buildplan.Port;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Packs a folder as an OCI image in a tar file, with no base image, container engine or registry. */
public final class Image {
    /** As in the image's /etc/passwd. It is numeric so that Kubernetes can see that it is not root. */
    private static final String USER = "10001:10001";

    private static final String ROOT = "0:0";
    private static final AbsoluteUnixPath DATA = AbsoluteUnixPath.get("/data");
    private static final ObjectMapper JSON = new ObjectMapper();

    private Image() {}

    /** Takes the image's root, the version, the time of the build, a folder to work in, and the file to write. */
    public static void main(String[] args) throws Exception {
        Path root = Path.of(args[0]);
        String name = "vouchsafe:" + args[1];
        Path work = Path.of(args[3]);
        Path tar = Path.of(args[4]).toAbsolutePath();
        JibContainer built = describe(root, args[1], Instant.parse(args[2]))
                .containerize(Containerizer.to(TarImage.at(tar).named(name))
                        .setOfflineMode(true)
                        .setBaseImageLayersCache(work)
                        .setApplicationLayersCache(work));
        JsonNode manifest = blob(tar, built.getDigest().toString());
        JSON.writeValue(work.resolve("manifest.json").toFile(), forDocker(manifest, name));
    }

    private static JibContainerBuilder describe(Path root, String version, Instant time) throws IOException {
        Predicate<Path> ofProgram = file -> file.startsWith("opt/vouchsafe");
        FileEntriesLayer writable = FileEntriesLayer.builder()
                .addEntry(root, DATA, FilePermissions.fromOctalString("700"), time, USER)
                // Jib cannot set the sticky bit. Any user may write here, for those who run the image with --user.
                .addEntry(root, AbsoluteUnixPath.get("/tmp"), FilePermissions.fromOctalString("777"), time, ROOT)
                .build();
        return Jib.fromScratch()
                .setFormat(ImageFormat.OCI)
                .setCreationTime(time)
                .addFileEntriesLayer(layer(root, ofProgram.negate(), time))
                .addFileEntriesLayer(writable)
                .addFileEntriesLayer(layer(root, ofProgram, time))
                .setUser(USER)
                .addVolume(DATA)
                .setWorkingDirectory(DATA)
                .addEnvironmentVariable("PATH", "/opt/vouchsafe/bin:/opt/java/bin")
                .addEnvironmentVariable("LANG", "C.UTF-8")
                .addExposedPort(Port.tcp(9443))
                .addLabel("org.opencontainers.image.title", "Vouchsafe")
                .addLabel("org.opencontainers.image.version", version)
                .setEntrypoint("/opt/vouchsafe/bin/masa")
                .setProgramArguments("serve", "--dir", "/data", "--host", "0.0.0.0");
    }

    /** The files that are wanted, as root's. Links are stored as the files that they lead to. */
    private static FileEntriesLayer layer(Path root, Predicate<Path> wanted, Instant time) throws IOException {
        FileEntriesLayer.Builder layer = FileEntriesLayer.builder();
        try (Stream<Path> files = Files.walk(root)) {
            files.filter(file -> Files.isRegularFile(file) && wanted.test(root.relativize(file)))
                    .forEach(file -> layer.addEntry(
                            file,
                            AbsoluteUnixPath.get("/" + root.relativize(file)),
                            FilePermissions.fromOctalString(Files.isExecutable(file) ? "755" : "644"),
                            time,
                            ROOT));
        }
        return layer.build();
    }

    /** The same image, as "docker save" would list it. */
    private static JsonNode forDocker(JsonNode manifest, String name) {
        ArrayNode images = JSON.createArrayNode();
        ObjectNode image = images.addObject();
        image.put("Config", pathOf(manifest.at("/config/digest").asText()));
        image.putArray("RepoTags").add(name);
        ArrayNode layers = image.putArray("Layers");
        manifest.path("layers")
                .forEach(layer -> layers.add(pathOf(layer.path("digest").asText())));
        return images;
    }

    private static JsonNode blob(Path tar, String digest) throws IOException, InterruptedException {
        Process reader = new ProcessBuilder("tar", "-xOf", tar.toString(), pathOf(digest))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        byte[] content = reader.getInputStream().readAllBytes();
        if (reader.waitFor() != 0) {
            throw new IOException(tar + " has no " + digest);
        }
        return JSON.readTree(content);
    }

    private static String pathOf(String digest) {
        return "blobs/" + digest.replace(':', '/');
    }
}
