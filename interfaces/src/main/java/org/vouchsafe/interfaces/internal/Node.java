package org.vouchsafe.interfaces.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A node of a data tree. Code names the nodes below it by a relative path without modules, as in {@code ipv4/mtu}.
 *
 * @param value a leaf's, in canonical form
 * @param children in the order of the schema; each entry of a list is a child
 */
public record Node(Schema schema, String value, List<Node> children, List<Annotation> annotations) {
    /** Metadata (RFC 7952). */
    public record Annotation(String module, String name, LeafType.Form form, String value) {}

    public Node {
        children = children.stream()
                .sorted(Comparator.comparingInt(child -> schema.children().indexOf(child.schema)))
                .toList();
        annotations = List.copyOf(annotations);
    }

    public static Node of(Schema schema) {
        return of(schema, List.of());
    }

    public static Node of(Schema schema, List<Node> children) {
        return new Node(schema, "", children, List.of());
    }

    public static Node leaf(Schema schema, String value) {
        return new Node(schema, value, List.of(), List.of());
    }

    public Step step() {
        return new Step(
                schema,
                schema.kind() == Schema.Kind.LEAF_LIST
                        ? List.of(value)
                        : children.stream()
                                .limit(schema.keys().size())
                                .map(Node::value)
                                .toList());
    }

    /** A list entry's first key. */
    public String key() {
        return children.get(0).value;
    }

    public List<Node> all(Schema wanted) {
        return children.stream().filter(child -> child.schema == wanted).toList();
    }

    public Optional<Node> child(Step step) {
        return children.stream()
                .filter(child -> child.schema == step.schema() && child.step().equals(step))
                .findFirst();
    }

    public Optional<Node> at(NodePath path) {
        return path.isRoot() ? Optional.of(this) : at(path.parent()).flatMap(parent -> parent.child(path.last()));
    }

    public Optional<Node> find(String path) {
        String[] parts = path.split("/", 2);
        Optional<Node> first = all(schema.child(parts[0])).stream().findFirst();
        return parts.length == 1 ? first : first.flatMap(child -> child.find(parts[1]));
    }

    public boolean has(String path) {
        return find(path).isPresent();
    }

    public Optional<String> text(String path) {
        return find(path).map(Node::value);
    }

    public Optional<Long> number(String path) {
        return text(path).map(Long::valueOf);
    }

    public boolean is(String path, String expected) {
        return text(path).filter(expected::equals).isPresent();
    }

    public Node withChildren(List<Node> others) {
        return new Node(schema, value, others, annotations);
    }

    public Node withAnnotations(List<Annotation> others) {
        return new Node(schema, value, children, others);
    }

    public Node annotated(Annotation annotation) {
        return withAnnotations(
                Stream.concat(annotations.stream(), Stream.of(annotation)).toList());
    }

    /** With this child merged in. */
    public Node with(Node child) {
        return merge(of(schema, List.of(child)));
    }

    /** Returns a copy with a leaf set, creating the containers above it. */
    public Node with(String path, Object leafValue) {
        String[] parts = path.split("/", 2);
        Schema first = schema.child(parts[0]);
        return with(
                parts.length == 1
                        ? leaf(first, leafValue.toString())
                        : of(first).with(parts[1], leafValue));
    }

    /** The other's values win, and a case that it has displaces the other cases (RFC 7950 section 7.9). */
    public Node merge(Node other) {
        if (schema.hasValue()) {
            return other;
        }
        List<Schema> cases = other.children.stream()
                .map(Node::schema)
                .filter(Schema::isInCase)
                .toList();
        Map<Step, Node> merged = new LinkedHashMap<>();
        children.stream()
                .filter(child -> cases.stream().noneMatch(child.schema::excludes))
                .forEach(child -> merged.put(child.step(), child));
        other.children.forEach(child -> merged.merge(child.step(), child, Node::merge));
        return withChildren(List.copyOf(merged.values()));
    }

    /** With the node at a path exchanged for another, or for none. */
    public Node replace(NodePath path, Optional<Node> replacement) {
        Step first = path.steps().get(0);
        NodePath rest = new NodePath(path.steps().subList(1, path.steps().size()));
        List<Node> changed = new ArrayList<>();
        for (Node child : children) {
            if (!child.step().equals(first)) {
                changed.add(child);
            } else if (rest.isRoot()) {
                replacement.ifPresent(changed::add);
            } else {
                changed.add(child.replace(rest, replacement));
            }
        }
        return withChildren(changed);
    }

    /** Without the empty containers below it that mean nothing (RFC 7950 section 7.5.1). */
    public Node pruned() {
        return withChildren(children.stream()
                .map(Node::pruned)
                .filter(child -> child.schema.kind() != Schema.Kind.CONTAINER || !child.children.isEmpty())
                .toList());
    }
}
