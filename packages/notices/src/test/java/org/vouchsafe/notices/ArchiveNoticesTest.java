package org.vouchsafe.notices;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveNoticesTest {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String MIT = "<licenses><license><name>MIT</name></license></licenses>";

    private final List<Path> jars = new ArrayList<>();

    @TempDir
    Path folder;

    @Test
    @DisplayName("a licence is inherited from a parent POM, and a text that two jars carry is printed once")
    void licences() throws IOException {
        library("parent", MIT);
        library("a", "<parent><groupId>g</groupId><artifactId>parent</artifactId><version>1</version></parent>");
        library("b", MIT.replace("MIT", "BSD"));

        write(node("a", "compile", node("b", "runtime", "")));

        assertThat(Files.readString(folder.resolve(Notices.FILE)))
                .contains("g:a 1\n  File: lib/a-1.jar\n  Licence: MIT\n", "lib/b-1.jar\n  Licence: BSD\n")
                .contains("g:a 1: META-INF/NOTICE\ng:b 1: META-INF/NOTICE\n")
                .containsOnlyOnce("Made by someone");
        assertThat(sbom().at("/dependencies/1").toString())
                .isEqualTo("{\"ref\":\"pkg:maven/g/a@1\",\"dependsOn\":[\"pkg:maven/g/b@1\"]}");
    }

    @Test
    @DisplayName("a library for tests is left out, but not one below it that the program needs too")
    void scopes() throws IOException {
        library("b", MIT);

        write(node("a", "test", node("b", "compile", "")));

        assertThat(sbom().path("components").findValuesAsText("purl")).containsExactly("pkg:maven/g/b@1");
    }

    @Test
    @DisplayName("a library with no licence fails the build")
    void unlicensed() throws IOException {
        library("a", "");

        assertThatThrownBy(() -> write(node("a", "compile", ""))).hasMessageContaining("g/a@1 declares no licence");
        assertThat(folder.resolve(Sbom.FILE)).doesNotExist();
    }

    private void library(String name, String pom) throws IOException {
        Path home = Files.createDirectories(folder.resolve("g/" + name + "/1"));
        Files.writeString(home.resolve(name + "-1.pom"), "<project>" + pom + "</project>");
        Path jar = home.resolve(name + "-1.jar");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
            zip.putNextEntry(new ZipEntry("META-INF/NOTICE"));
            zip.write("Made by someone".getBytes(UTF_8));
        }
        jars.add(jar);
    }

    private static String node(String name, String scope, String children) {
        return """
                {"groupId": "g", "artifactId": "%s", "version": "1", "scope": "%s", "children": [%s]}""".formatted(name, scope, children);
    }

    private void write(String dependency) throws IOException {
        JsonNode tree = JSON.readTree(node("program", "", dependency));
        ArchiveNotices.write(tree, new Poms(folder), jars, "2026-01-01T00:00:00Z", folder);
    }

    private JsonNode sbom() throws IOException {
        return JSON.readTree(folder.resolve(Sbom.FILE).toFile());
    }
}
