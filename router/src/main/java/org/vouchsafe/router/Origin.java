package org.vouchsafe.router;

import java.util.Locale;
import java.util.Optional;
import org.vouchsafe.interfaces.internal.LeafType;
import org.vouchsafe.interfaces.internal.Node;

/** Where a node of the operational datastore comes from (RFC 8342 section 5.3.4). */
enum Origin {
    INTENDED,
    SYSTEM,
    DEFAULT;

    static final String MODULE = "ietf-origin";

    /** The node with this origin, and likewise each configuration node below it that has none yet. */
    Node mark(Node node) {
        if (node.schema().isState()) {
            return node;
        }
        Node marked = node.withChildren(node.children().stream().map(this::mark).toList());
        return of(node).isPresent()
                ? marked
                : marked.annotated(new Node.Annotation(
                        MODULE, "origin", LeafType.Form.IDENTITY, MODULE + ":" + name().toLowerCase(Locale.ROOT)));
    }

    /** The node with origins only where they differ from the parent's. */
    static Node whereChanged(Node node) {
        return node.withChildren(node.children().stream()
                .map(child -> of(child).equals(of(node)) ? unmarked(whereChanged(child)) : whereChanged(child))
                .toList());
    }

    static Node nowhere(Node node) {
        return unmarked(node)
                .withChildren(node.children().stream().map(Origin::nowhere).toList());
    }

    private static Node unmarked(Node node) {
        return node.withAnnotations(node.annotations().stream()
                .filter(each -> !each.module().equals(MODULE))
                .toList());
    }

    private static Optional<Node.Annotation> of(Node node) {
        return node.annotations().stream()
                .filter(each -> each.module().equals(MODULE))
                .findFirst();
    }
}
