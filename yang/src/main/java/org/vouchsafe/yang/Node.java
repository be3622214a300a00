package org.vouchsafe.yang;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Anything that is matched by name between revisions: a schema node, a definition, an enum or a bit.
 *
 * @param body its keyword, name and properties, with those that a {@code uses} or {@code augment} gave it
 * @param shared the annotations of the groupings that it came from
 */
record Node(Statement body, Optional<Type> type, List<Node> children, List<Marks> shared) {
    /** A property of the top node of a structure or yang-data, which says which of the two it is. */
    static final String TEMPLATE = "template";

    private static final Set<String> DEFINITIONS =
            Set.of("typedef", "grouping", "feature", "identity", "extension", "deviation");

    static Node of(Statement body, List<Node> children) {
        return new Node(body, Optional.empty(), children, List.of());
    }

    String kind() {
        return body.keyword();
    }

    String name() {
        return body.argument();
    }

    boolean is(String... kinds) {
        return List.of(kinds).contains(kind());
    }

    boolean isDefinition() {
        return DEFINITIONS.contains(kind());
    }

    /** The namespace that its name is unique in (RFC 7950 section 6.2.1). */
    String namespace() {
        return isDefinition() || is("augment") ? kind() : "";
    }

    String status() {
        return body.value("status").orElse("current");
    }

    Node withChildren(List<Node> others) {
        return new Node(body, type, List.copyOf(others), shared);
    }

    Node with(List<Statement> more) {
        return refined(more, keyword -> false);
    }

    /** With more properties, which take the place of those of the same keyword where {@code replaces} says so. */
    Node refined(List<Statement> more, Predicate<String> replaces) {
        List<Statement> properties = new ArrayList<>(body.children());
        more.stream()
                .map(Statement::keyword)
                .filter(replaces)
                .forEach(keyword -> properties.removeIf(each -> each.keyword().equals(keyword)));
        properties.addAll(more);
        return new Node(body.with(properties), type, children, shared);
    }

    Node sharing(Statement grouping) {
        return new Node(body, type, children, List.of(new Marks(grouping, shared)));
    }

    /** RFC 7950 section 3, leaving out the nodes that are {@code excused}. */
    boolean isMandatory(Predicate<Node> excused) {
        if (excused.test(this)) {
            return false;
        } else if (is("container", "augment")) {
            return body.first("presence").isEmpty() && children.stream().anyMatch(child -> child.isMandatory(excused));
        }
        return body.value("mandatory").equals(Optional.of("true"))
                || !body.value("min-elements").orElse("0").equals("0");
    }

    /** The names that it puts into a message: its own, unless it is a choice or a case. */
    Stream<String> dataNames() {
        return is("choice", "case") ? children.stream().flatMap(Node::dataNames) : Stream.of(name());
    }
}
