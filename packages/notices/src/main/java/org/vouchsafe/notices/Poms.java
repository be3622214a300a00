package org.vouchsafe.notices;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.vouchsafe.notices.Component.Licence;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** The POMs in Maven's local repository. */
record Poms(Path repository) {
    /** The licences that a library declares, or else those of its nearest parent that declares any. */
    List<Licence> licences(String group, String artifact, String version) throws IOException {
        Node project = read(repository.resolve(
                Path.of(group.replace('.', '/'), artifact, version, artifact + "-" + version + ".pom")));
        List<Licence> own = children(project, "licenses").stream()
                .flatMap(all -> children(all, "license").stream())
                .map(licence -> new Licence(required(licence, "name"), text(licence, "url")))
                .toList();
        List<Node> parents = children(project, "parent");
        if (!own.isEmpty() || parents.isEmpty()) {
            return own;
        }
        Node parent = parents.get(0);
        return licences(required(parent, "groupId"), required(parent, "artifactId"), required(parent, "version"));
    }

    private static Node read(Path pom) throws IOException {
        try {
            DocumentBuilderFactory parsers = DocumentBuilderFactory.newDefaultInstance();
            parsers.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            return parsers.newDocumentBuilder().parse(pom.toFile()).getDocumentElement();
        } catch (ParserConfigurationException | SAXException e) {
            throw new IOException("cannot read " + pom, e);
        }
    }

    private static String required(Node parent, String name) {
        return text(parent, name)
                .orElseThrow(() -> new IllegalStateException(
                        parent.getBaseURI() + " has a " + parent.getNodeName() + " with no " + name));
    }

    private static Optional<String> text(Node parent, String name) {
        return children(parent, name).stream()
                .map(child -> child.getTextContent().strip().replaceAll("\\s+", " "))
                .filter(text -> !text.isEmpty())
                .findFirst();
    }

    private static List<Node> children(Node parent, String name) {
        NodeList all = parent.getChildNodes();
        return IntStream.range(0, all.getLength())
                .mapToObj(all::item)
                .filter(child -> child.getNodeName().equals(name))
                .toList();
    }
}
