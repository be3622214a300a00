package org.vouchsafe.yang;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;

/** The nodes that a device uses, as paths in the old revision. */
record Selection(Set<String> paths) {
    /** A name matches every node whose path ends with it. */
    static Selection of(List<String> names, Schema schema) {
        List<String> all = dataPaths(schema.nodes(), Place.top(schema.module())).toList();
        Set<String> paths = new HashSet<>();
        for (String name : names) {
            String end = "/" + unqualified(name.strip()).replaceFirst("^/", "");
            List<String> found = all.stream()
                    .filter(path -> name.startsWith("/")
                            ? unqualified(path).equals(end)
                            : unqualified(path).endsWith(end))
                    .toList();
            if (found.isEmpty()) {
                throw new MalformedException("the old revision has no node " + SafeText.quoted(name));
            }
            paths.addAll(found);
        }
        return new Selection(paths);
    }

    /** A change to a used node, above it or below it; or a node beside it that the device would now have to send. */
    boolean isAffectedBy(Change change) {
        return change.dataPath()
                .filter(path -> touches(path) || (change.rule() == Rule.NOW_REQUIRED && touches(parent(path))))
                .isPresent();
    }

    /** A strict parser validates the whole of a message, and so also the nodes beside those that it uses. */
    boolean meets(Change change) {
        return change.dataPath()
                .filter(path -> touches(path) || (!parent(path).isEmpty() && touches(parent(path))))
                .isPresent();
    }

    private boolean touches(String path) {
        return paths.stream().anyMatch(used -> (used + "/").startsWith(path + "/") || path.startsWith(used + "/"));
    }

    private static String parent(String path) {
        return path.substring(0, Math.max(0, path.lastIndexOf('/')));
    }

    private static String unqualified(String path) {
        return path.replaceAll("(^|/)[^/:]*+:", "$1");
    }

    private static Stream<String> dataPaths(List<Node> nodes, Place parent) {
        return nodes.stream().filter(node -> !node.isDefinition()).flatMap(node -> {
            Place place = parent.child(node);
            return Stream.concat(place.data().stream(), dataPaths(node.children(), place));
        });
    }
}
