package org.vouchsafe.yang;

import java.util.Optional;

/**
 * The location of a node.
 *
 * @param path the path for display
 * @param stem the prefix of its children's paths, which omits choices and cases as messages do
 * @param data the node of a message in which a change here is visible
 */
record Place(String path, String stem, Optional<String> data) {
    static Place top(String module) {
        return new Place("module " + module, "/" + module + ":", Optional.of(""));
    }

    Place child(Node node) {
        if (node.isDefinition()) {
            String title = node.kind() + " " + node.name();
            return new Place(title, title + "/", node.is("identity", "deviation") ? data : Optional.empty());
        } else if (node.is("augment")) {
            return new Place(node.name(), node.name() + stem, Optional.of(node.name()));
        } else if (node.is("choice", "case")) {
            return new Place(stem + "(" + node.name() + ")", stem, data);
        }
        String inner = stem + node.name();
        return new Place(inner, inner + "/", data.map(outer -> inner));
    }
}
