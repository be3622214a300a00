package org.vouchsafe.notices;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.vouchsafe.notices.Component.Licence;

/** A CycloneDX 1.6 document. It has no serial number, which would make two builds differ. */
final class Sbom {
    static final String FILE = "sbom.cdx.json";
    /** The reference of the program itself. That of any other component is its package URL. */
    static final String PROGRAM = "vouchsafe";

    private static final ObjectMapper JSON = new ObjectMapper();

    private final ObjectNode document;

    private Sbom(ObjectNode document) {
        this.document = document;
    }

    static Sbom empty(String version, String timestamp) {
        ObjectNode document = JSON.createObjectNode()
                .put("bomFormat", "CycloneDX")
                .put("specVersion", "1.6")
                .put("version", 1);
        document.putObject("metadata")
                .put("timestamp", timestamp)
                .putObject("component")
                .put("type", "application")
                .put("bom-ref", PROGRAM)
                .put("name", "vouchsafe")
                .put("version", version);
        document.putArray("components");
        document.putArray("dependencies").addObject().put("ref", PROGRAM).putArray("dependsOn");
        return new Sbom(document);
    }

    static Sbom read(Path folder) throws IOException {
        return new Sbom(JSON.readValue(folder.resolve(FILE).toFile(), ObjectNode.class));
    }

    /** Adds a component, with the reference of one that needs it and was added before. */
    void add(Component component, String neededBy) {
        ObjectNode entry = document.withArrayProperty("components")
                .addObject()
                .put("type", "library")
                .put("bom-ref", component.purl());
        component.group().ifPresent(group -> entry.put("group", group));
        entry.put("name", component.name()).put("version", component.version()).put("purl", component.purl());
        for (Licence licence : component.licences()) {
            ObjectNode named = entry.withArrayProperty("licenses").addObject().putObject("license");
            named.put("name", licence.name());
            licence.url().ifPresent(url -> named.put("url", url));
        }
        component.file().ifPresent(file -> {
            entry.putArray("hashes").addObject().put("alg", "SHA-256").put("content", file.sha256());
            entry.putObject("evidence").putArray("occurrences").addObject().put("location", file.path());
        });
        dependenciesOf(neededBy).withArrayProperty("dependsOn").add(component.purl());
    }

    void write(Path folder) throws IOException {
        DefaultIndenter lines = new DefaultIndenter("  ", "\n");
        DefaultPrettyPrinter layout =
                new DefaultPrettyPrinter().withObjectIndenter(lines).withArrayIndenter(lines);
        Files.writeString(folder.resolve(FILE), JSON.writer(layout).writeValueAsString(document) + "\n");
    }

    private ObjectNode dependenciesOf(String reference) {
        return document.withArrayProperty("dependencies")
                .valueStream()
                .filter(each -> each.path("ref").asText().equals(reference))
                .map(ObjectNode.class::cast)
                .findFirst()
                .orElseGet(() ->
                        document.withArrayProperty("dependencies").addObject().put("ref", reference));
    }
}
