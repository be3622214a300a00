package org.vouchsafe.router;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.Schema;

/** The query parameters of a request (RFC 8040 section 4.8), and how they filter a response. */
record Query(String content, int depth, boolean withOrigin, boolean resolveSystem) {
    static final String CONTENT = "content";
    static final String DEPTH = "depth";
    static final String WITH_ORIGIN = "with-origin";
    static final String RESOLVE_SYSTEM = "resolve-system";

    private static final int DEEPEST = 65_535;

    /** Refuses any parameter but those allowed. */
    static Query parse(String raw, Set<String> allowed) {
        Map<String, Optional<String>> given = new HashMap<>();
        for (String parameter : raw.isEmpty() ? new String[0] : raw.split("&", -1)) {
            String[] parts = parameter.split("=", 2);
            String name = ResourcePath.decode(parts[0]);
            if (!allowed.contains(name)) {
                throw RestconfError.badRequest(
                        "the parameter " + SafeText.quoted(name) + " is not supported with this method and resource");
            }
            if (given.put(name, parts.length == 1 ? Optional.empty() : Optional.of(ResourcePath.decode(parts[1])))
                    != null) {
                throw RestconfError.badRequest("the parameter " + name + " is given twice");
            }
        }
        String content = given.getOrDefault(CONTENT, Optional.of("all"))
                .filter(Set.of("all", "config", "nonconfig")::contains)
                .orElseThrow(() -> RestconfError.badRequest("content has to be all, config or nonconfig"));
        int depth = given.getOrDefault(DEPTH, Optional.of("unbounded"))
                .filter(text -> text.matches("unbounded|[1-9][0-9]{0,4}"))
                .map(text -> text.equals("unbounded") ? DEEPEST : Integer.parseInt(text))
                .filter(levels -> levels <= DEEPEST)
                .orElseThrow(() -> RestconfError.badRequest("depth has to be unbounded, or from 1 to " + DEEPEST));
        return new Query(content, depth, flag(given, WITH_ORIGIN), flag(given, RESOLVE_SYSTEM));
    }

    /** What is to be sent of the node that was asked for. */
    Node select(Node target) {
        Node selected = switch (content) {
            case "config" -> configOf(target);
            case "nonconfig" -> stateOf(target).orElseGet(() -> cut(target, 1));
            default -> target;
        };
        Node shallow = cut(selected, depth);
        return withOrigin ? Origin.whereChanged(shallow) : Origin.nowhere(shallow);
    }

    /** The state in a node, with the keys that lead to it. */
    static Optional<Node> stateOf(Node node) {
        if (node.schema().isState()) {
            return Optional.of(node);
        }
        List<Node> state = node.children().stream()
                .flatMap(child -> stateOf(child).stream())
                .toList();
        return state.isEmpty()
                ? Optional.empty()
                : Optional.of(node.withChildren(
                        Stream.concat(keys(node).stream(), state.stream()).toList()));
    }

    private static Node configOf(Node node) {
        return node.withChildren(node.children().stream()
                .filter(child -> !child.schema().isState() || keys(node).contains(child))
                .map(Query::configOf)
                .filter(child -> child.schema().kind() != Schema.Kind.CONTAINER
                        || !child.children().isEmpty())
                .toList());
    }

    /** Limits the depth. A list entry always keeps its keys, which identify it. */
    private static Node cut(Node node, int levels) {
        return node.withChildren(
                levels == 1
                        ? keys(node)
                        : node.children().stream()
                                .map(child -> cut(child, levels - 1))
                                .toList());
    }

    private static List<Node> keys(Node node) {
        return node.children().subList(0, node.schema().keys().size());
    }

    private static boolean flag(Map<String, Optional<String>> given, String name) {
        if (given.getOrDefault(name, Optional.empty()).isPresent()) {
            throw RestconfError.badRequest(name + " takes no value");
        }
        return given.containsKey(name);
    }
}
