package org.vouchsafe.interfaces.internal;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;

/**
 * Checks the constraints on a complete configuration (RFC 7950 section 8.1): mandatory nodes, when, must and leafrefs.
 */
public final class Constraints {
    private static final String PARENT = "parent-interface";

    private Constraints() {}

    /** The configuration without empty containers, if it is valid and can be read back in both encodings. */
    public static Node check(Node root) {
        List<Node> entries = InterfaceSchema.entries(root);
        checkCount(
                entries.size(), NodePath.ROOT.then(InterfaceSchema.INTERFACES).then(InterfaceSchema.INTERFACE));
        Map<String, Node> byName = entries.stream().collect(toMap(Node::key, entry -> entry));
        for (Node entry : entries) {
            NodePath at = InterfaceSchema.pathOf(entry);
            if (entry.key().isBlank()) {
                throw new DataException(Fault.INVALID_VALUE, at, "the name is blank");
            }
            checkChildren(entry, at, entry.text("type").orElse(""));
        }
        entries.forEach(entry -> checkParentExists(entry, byName));
        entries.forEach(entry -> checkNesting(entry, byName));
        Node pruned = root.pruned();
        for (Encoding encoding : Encoding.values()) {
            Limits.checkSize(write(pruned, encoding), "written as " + encoding + ", the configuration");
        }
        return pruned;
    }

    /** The {@code interfaces} node of a configuration, even if that is empty. */
    public static Bytes write(Node root, Encoding encoding) {
        return encoding.write(root.with(Node.of(InterfaceSchema.INTERFACES)).children());
    }

    static void checkCount(int entries, NodePath list) {
        if (entries > Limits.ENTRIES) {
            throw new DataException(Fault.TOO_BIG, list, "the list has more than " + Limits.ENTRIES + " entries");
        }
    }

    private static void checkChildren(Node parent, NodePath at, String type) {
        for (Schema schema : parent.schema().children()) {
            List<Node> present = parent.all(schema);
            checkCount(present.size(), at.then(schema));
            present.forEach(child -> checkPresent(child, parent, at.then(child.step()), type));
            if (present.isEmpty() && schema.appliesTo(type) && !schema.isInCase() && !schema.isState()) {
                checkAbsent(schema, at.then(schema), type);
            }
        }
        if (parent.schema().hasMandatoryChoice()
                && parent.children().stream().noneMatch(child -> child.schema().isInCase())) {
            String cases = parent.schema().children().stream()
                    .filter(Schema::isInCase)
                    .map(Schema::name)
                    .collect(joining(", "));
            throw new DataException(Fault.MISSING_CHOICE, at, "this node needs one of " + cases);
        }
    }

    private static void checkPresent(Node node, Node parent, NodePath at, String type) {
        Schema schema = node.schema();
        if (!schema.appliesTo(type)) {
            throw new DataException(
                    Fault.UNKNOWN_NODE,
                    at,
                    "this node does not apply to the type " + type + ", only to "
                            + String.join(", ", schema.interfaceTypes()));
        }
        checkChildren(node, at, type);
        Optional<Schema.Must> broken =
                schema.condition().filter(must -> !must.holds().test(node, parent));
        if (broken.isPresent()) {
            throw new DataException(Fault.MUST, at, broken.get().message());
        }
    }

    /** A container without presence is mandatory if any node in it is. */
    private static void checkAbsent(Schema schema, NodePath at, String type) {
        if (schema.isMandatory()) {
            throw new DataException(Fault.MISSING_NODE, at, "this mandatory node is missing");
        }
        if (schema.kind() == Schema.Kind.CONTAINER) {
            checkChildren(Node.of(schema), at, type);
        }
    }

    private static void checkParentExists(Node entry, Map<String, Node> byName) {
        Optional<String> unknown = entry.text(PARENT).filter(name -> !byName.containsKey(name));
        if (unknown.isPresent()) {
            throw new DataException(
                    Fault.MISSING_TARGET,
                    parentPath(entry),
                    "the configuration has no interface " + SafeText.quoted(unknown.get()));
        }
    }

    /** The YANG modules allow a cycle of parent interfaces, which no device could implement. */
    private static void checkNesting(Node entry, Map<String, Node> byName) {
        Optional<String> above = entry.text(PARENT);
        for (int depth = 0; depth < Limits.NESTING; depth++) {
            above = above.map(byName::get).flatMap(parent -> parent.text(PARENT));
        }
        if (above.isPresent()) {
            throw new DataException(
                    Fault.INVALID_VALUE,
                    parentPath(entry),
                    "the parent interfaces form a cycle, or are nested more than " + Limits.NESTING + " deep");
        }
    }

    private static NodePath parentPath(Node entry) {
        return InterfaceSchema.pathOf(entry).then(InterfaceSchema.INTERFACE.child(PARENT));
    }
}
