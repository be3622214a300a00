package org.vouchsafe.interfaces.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Reads configuration, and runs the checks that need only a part of it: names, types, keys, cases and the absence of
 * state data (RFC 7950 section 8.3.1). Each subclass handles one encoding.
 *
 * @param <T> an encoded node
 */
abstract sealed class TreeReader<T> permits JsonReader, XmlReader {
    /**
     * @param module for XML whose namespace does not identify a module, that namespace in braces; empty if none is
     *     given
     */
    record Member<T>(String module, String name, T content) {
        String label() {
            return module.isEmpty() || module.startsWith("{") ? module + name : module + ":" + name;
        }
    }

    /** The children of an inner node, whose module is given. */
    abstract List<Member<T>> members(T content, String module, NodePath at);

    /** Refuses the annotations of an inner node, which {@link #members} leaves out. */
    abstract void refuseAnnotations(T content, NodePath at);

    /** The nodes that one member stands for: in JSON, all of a list's entries. */
    abstract List<T> instances(T content, Schema schema, NodePath at);

    /** A leaf's value, with the module's name in front of an identity. */
    abstract String text(T content, Schema schema, NodePath at);

    /** Whether the {@code interfaces} of our model lies anywhere within a node. */
    abstract boolean holdsInterfaces(T content);

    /** The nodes that these members are, as children of the node at a path. */
    final List<Node> children(List<Member<T>> members, NodePath at) {
        Map<Step, Node> children = new LinkedHashMap<>();
        Map<Schema, Integer> counts = new LinkedHashMap<>();
        for (Member<T> member : members) {
            Schema schema = schemaOf(member, at);
            for (T instance : instances(member.content(), schema, at.then(schema))) {
                int position = counts.merge(schema, 1, Integer::sum);
                Constraints.checkCount(position, at.then(schema));
                Node child = node(instance, schema, at, position);
                if (children.put(child.step(), child) != null) {
                    throw new DataException(Fault.CONFLICT, at.then(child.step()), "this node is given twice");
                }
            }
        }
        checkOneCase(counts.keySet(), at);
        return List.copyOf(children.values());
    }

    private Node node(T content, Schema schema, NodePath parent, int position) {
        NodePath at = parent.then(schema);
        if (schema.hasValue()) {
            return Node.leaf(schema, schema.type().read(text(content, schema, at), at));
        }
        List<Member<T>> members = members(content, schema.module(), at);
        List<String> keys = new ArrayList<>();
        for (Schema key : schema.keys()) {
            Member<T> member = members.stream()
                    .filter(each ->
                            each.name().equals(key.name()) && each.module().equals(key.module()))
                    .findFirst()
                    .orElseThrow(() -> new DataException(
                            Fault.MISSING_NODE, at, "entry " + position + " lacks its key, " + key.name()));
            keys.add(node(member.content(), key, at, 1).value());
        }
        NodePath entry = parent.then(new Step(schema, keys));
        refuseAnnotations(content, entry);
        return Node.of(schema, children(members, entry));
    }

    private Schema schemaOf(Member<T> member, NodePath at) {
        Schema schema = at.schema().child(member.module(), member.name()).orElseThrow(() -> unknown(member, at));
        if (schema.isState()) {
            throw new DataException(
                    Fault.INVALID_VALUE, at.then(schema), "this node is state data, which cannot be configured");
        }
        return schema;
    }

    private DataException unknown(Member<T> member, NodePath at) {
        String hint = at.schema().children().stream()
                .filter(child -> child.name().equals(member.name()))
                .map(child -> "; " + child.name() + " is in the module " + child.module())
                .findFirst()
                .orElse("");
        return new DataException(
                Fault.UNKNOWN_NODE,
                at,
                SafeText.quoted(member.label()) + " is not a configuration node "
                        + (at.isRoot() ? "at the top level" : "here") + hint);
    }

    private static void checkOneCase(Set<Schema> present, NodePath at) {
        for (Schema one : present) {
            for (Schema other : present) {
                if (one.excludes(other)) {
                    throw new DataException(
                            Fault.CONFLICT, at, one.name() + " and " + other.name() + " exclude each other");
                }
            }
        }
    }
}
