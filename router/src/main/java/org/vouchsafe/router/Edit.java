package org.vouchsafe.router;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.Constraints;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.Fault;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.NodePath;
import org.vouchsafe.interfaces.internal.Schema;

/** A POST, PUT, PATCH or DELETE of the running configuration (RFC 8040 sections 4.4 to 4.7). */
final class Edit {
    private final Request request;
    private final NodePath target;
    private final boolean resolveSystem;

    /** The node in the body, and where it goes. A DELETE has an empty configuration. */
    private final Node body;

    private final NodePath place;

    Edit(Request request, NodePath target, boolean resolveSystem) {
        this.request = request;
        this.target = target;
        this.resolveSystem = resolveSystem;
        body = request.method().equals("DELETE") ? Node.of(InterfaceSchema.ROOT) : read(request, target);
        place = request.method().equals("POST") ? target.then(body.step()) : target;
        if (!place.isRoot() && place.parent().schema().keys().contains(place.schema())) {
            throw new DataException(
                    Fault.INVALID_VALUE, place, "a list key cannot be edited separately from its entry");
        }
    }

    /** The entity tag of the running configuration, which is also that of each resource in it. */
    static String entityTag(Datastores datastores, Encoding encoding) {
        return '"'
                + Constraints.write(datastores.running(), Encoding.JSON)
                        .sha256()
                        .slice(0, 16)
                        .hex() + "-" + Request.suffix(encoding) + '"';
    }

    Reply apply(Device device, View view) {
        Datastores before = device.edit(this::change);
        if (request.method().equals("POST")) {
            return Reply.empty(201).with("Location", view.uri() + ResourcePath.format(place));
        }
        return Reply.empty(
                request.method().equals("PUT") && before.running().at(target).isEmpty() ? 201 : 204);
    }

    private Datastores change(Datastores current) {
        checkPreconditions(current);
        Node running = current.running();
        if (request.method().equals("DELETE")) {
            return delete(current);
        }
        requireInIntended(current, request.method().equals("PATCH") ? place : entryAbove(place));
        if (request.method().equals("POST") && running.at(place).isPresent()) {
            throw new RestconfError(409, "resource-denied", place + " exists already");
        }
        Node written = place.isRoot() ? body : place.parent().holding(body);
        Node candidate = running.merge(written);
        if (request.method().equals("PUT")) {
            candidate = place.isRoot() ? body : candidate.replace(place, Optional.of(body));
        }
        return current.commit(candidate, written, resolveSystem);
    }

    private Datastores delete(Datastores current) {
        if (current.isImmutable(target)) {
            throw Datastores.immutable(target);
        }
        if (current.running().at(target).isEmpty()) {
            boolean supplied = current.system().at(target).isPresent();
            throw RestconfError.notFound(
                    target + " is not in running" + (supplied ? ", and system configuration cannot be deleted" : ""));
        }
        return current.commit(current.running().replace(target, Optional.empty()), body, false);
    }

    private void checkPreconditions(Datastores current) {
        if (request.header("if-match").isEmpty()
                && request.header("if-none-match").isEmpty()) {
            return;
        }
        List<String> tags =
                new ArrayList<>(List.of(entityTag(current, Encoding.JSON), entityTag(current, Encoding.XML)));
        current.running().at(target).ifPresent(present -> tags.add("*"));
        if ((!request.header("if-match").isEmpty() && !request.names("if-match", tags))
                || request.names("if-none-match", tags)) {
            throw new RestconfError(
                    412, "operation-failed", "the configuration does not satisfy If-Match or If-None-Match");
        }
    }

    /** A container without presence is there whenever its parent is. */
    private static void requireInIntended(Datastores current, NodePath path) {
        if (!path.isRoot() && path.schema().kind() == Schema.Kind.CONTAINER) {
            requireInIntended(current, path.parent());
        } else if (current.intended().at(path).isEmpty()) {
            throw RestconfError.notFound(path + " does not exist");
        }
    }

    /**
     * The nearest list entry above a node. Missing containers above a new node are created, but missing list entries
     * are not.
     */
    private static NodePath entryAbove(NodePath path) {
        if (path.isRoot()) {
            return path;
        }
        return path.parent().schema().isRepeated() ? path.parent() : entryAbove(path.parent());
    }

    private static Node read(Request request, NodePath target) {
        Encoding encoding = request.bodyEncoding()
                .orElseThrow(() -> new RestconfError(
                        415,
                        "invalid-value",
                        "Content-Type has to be application/yang-data+json or application/yang-data+xml"));
        boolean creates = request.method().equals("POST");
        if (target.isRoot() && !creates) {
            Encoding.Contents contents = encoding.readDatastore(request.body());
            if (!contents.otherNodes().isEmpty()) {
                throw new DataException(
                        Fault.UNKNOWN_NODE,
                        target,
                        "the router cannot be configured with "
                                + SafeText.quoted(contents.otherNodes().get(0)));
            }
            return contents.root();
        }
        List<Node> nodes = encoding.read(request.body(), creates ? target : target.parent());
        if (nodes.size() != 1) {
            throw RestconfError.badRequest("the body must contain exactly one node");
        }
        if (!creates && !nodes.get(0).step().equals(target.last())) {
            throw RestconfError.badRequest(
                    "the body has " + target.parent().then(nodes.get(0).step()) + ", but the URI refers to " + target);
        }
        return nodes.get(0);
    }
}
