package org.vouchsafe.router;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.LeafType;
import org.vouchsafe.interfaces.internal.Modules;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.NodePath;
import org.vouchsafe.interfaces.internal.Schema;

/** The resources of RESTCONF (RFC 8040 and RFC 8527), apart from any transport. */
final class Restconf {
    static final String HOST_META = "/.well-known/host-meta";

    private static final Bytes ROOT_LINK = Bytes.utf8(
            "<XRD xmlns='http://docs.oasis-open.org/ns/xri/xrd-1.0'><Link rel='restconf' href='/restconf'/></XRD>\n");
    private static final List<String> READ_ONLY = List.of("GET", "HEAD", "OPTIONS");
    private static final Node API = Node.of(Schema.container(
                            "restconf",
                            Schema.container("data"),
                            Schema.container("operations"),
                            Schema.leaf("yang-library-version", LeafType.STRING))
                    .in(Modules.RESTCONF))
            .with("yang-library-version", Library.REVISION);

    private final Device device;

    Restconf(Device device) {
        this.device = device;
    }

    Reply answer(Request request) {
        try {
            return route(request);
        } catch (RestconfError e) {
            return Reply.refusing(request, e);
        } catch (DataException e) {
            return Reply.refusing(request, new RestconfError(e));
        } catch (MalformedException e) {
            return Reply.refusing(request, new RestconfError(400, "malformed-message", requireNonNull(e.getMessage())));
        }
    }

    private Reply route(Request request) {
        String path = request.path().endsWith("/")
                ? request.path().substring(0, request.path().length() - 1)
                : request.path();
        List<String> segments = List.of(path.split("/", -1));
        if ((path + "/").startsWith("/restconf/data/")) {
            return data(request, View.DATA, ResourcePath.parse(segments.subList(3, segments.size())));
        }
        if (path.startsWith("/restconf/ds/")) {
            String name = ResourcePath.decode(segments.get(3));
            View view = View.named(name)
                    .orElseThrow(() -> RestconfError.notFound("there is no datastore " + SafeText.quoted(name)));
            return data(request, view, ResourcePath.parse(segments.subList(4, segments.size())));
        }
        Node operations = Node.of(API.schema().child("operations"));
        return switch (path) {
            case HOST_META -> allowing(request, READ_ONLY, () -> Reply.of(200, "application/xrd+xml", ROOT_LINK));
            case "/restconf" ->
                fixed(request, API.with(Node.of(API.schema().child("data"))).with(operations));
            case "/restconf/operations" -> fixed(request, operations);
            case "/restconf/yang-library-version" ->
                fixed(request, API.children().get(0));
            default -> throw RestconfError.notFound("there is no such resource; the root is /restconf");
        };
    }

    private static Reply fixed(Request request, Node node) {
        return allowing(
                request,
                READ_ONLY,
                () -> found(
                        request,
                        List.of(Query.parse(request.query(), Set.of(Query.DEPTH))
                                .select(node))));
    }

    private Reply data(Request request, View view, NodePath target) {
        return allowing(request, methods(view, target), () -> {
            if (request.isRead()) {
                return read(request, view, target);
            }
            Query query = Query.parse(
                    request.query(), request.method().equals("DELETE") ? Set.of() : Set.of(Query.RESOLVE_SYSTEM));
            return new Edit(request, target, query.resolveSystem()).apply(device, view);
        });
    }

    private Reply read(Request request, View view, NodePath target) {
        Query query = Query.parse(
                request.query(),
                view == View.OPERATIONAL
                        ? Set.of(Query.CONTENT, Query.DEPTH, Query.WITH_ORIGIN)
                        : Set.of(Query.CONTENT, Query.DEPTH));
        View source = view == View.DATA && query.content().equals("config") ? View.RUNNING : view;
        Snapshot snapshot = device.with(
                (datastores, chassis, now) -> new Snapshot(datastores, source.read(datastores, chassis, now)));
        List<Node> nodes = find(Node.of(ResourcePath.DATA, snapshot.top()), target);
        Reply reply = found(request, nodes.stream().map(query::select).toList());
        if (!view.isWritable()) {
            return reply;
        }
        // The entity tag depends only on the configuration, so it cannot show that state data is unchanged.
        String tag = Edit.entityTag(snapshot.datastores(), encoding(request));
        boolean unchanged = source == View.RUNNING && request.names("if-none-match", List.of(tag, "*"));
        return (unchanged ? Reply.empty(304) : reply).with("ETag", tag);
    }

    private record Snapshot(Datastores datastores, List<Node> top) {}

    private static List<Node> find(Node root, NodePath target) {
        List<Node> nodes = !target.isRoot() && target.last().isWholeList()
                ? root.at(target.parent())
                        .map(parent -> parent.all(target.schema()))
                        .orElse(List.of())
                : root.at(target).stream().toList();
        if (nodes.isEmpty()) {
            throw RestconfError.notFound(target + " does not exist in this datastore");
        }
        return nodes;
    }

    private static Reply found(Request request, List<Node> nodes) {
        Encoding encoding = encoding(request);
        if (encoding == Encoding.XML && nodes.size() > 1) {
            throw RestconfError.badRequest(
                    "an XML response cannot contain several entries: request one entry, or their parent");
        }
        return Reply.of(200, Request.mediaType(encoding), encoding.write(nodes));
    }

    private static Encoding encoding(Request request) {
        return request.replyEncoding()
                .orElseThrow(() -> new RestconfError(
                        406,
                        "invalid-value",
                        "Accept has to allow application/yang-data+json or application/yang-data+xml"));
    }

    private static List<String> methods(View view, NodePath target) {
        if (!view.isWritable()
                || target.schema().isState()
                || (!target.isRoot() && target.last().isWholeList())) {
            return READ_ONLY;
        }
        List<String> methods = new ArrayList<>(READ_ONLY);
        methods.addAll(List.of("PUT", "PATCH"));
        if (!target.schema().hasValue()) {
            methods.add("POST");
        }
        if (!target.isRoot()) {
            methods.add("DELETE");
        }
        return List.copyOf(methods);
    }

    private static Reply allowing(Request request, List<String> methods, Supplier<Reply> work) {
        String allow = String.join(", ", methods);
        if (!methods.contains(request.method())) {
            return Reply.refusing(
                            request,
                            new RestconfError(405, "operation-not-supported", "this resource allows only " + allow))
                    .with("Allow", allow);
        }
        if (!request.method().equals("OPTIONS")) {
            return work.get();
        }
        Reply options = Reply.empty(200).with("Allow", allow);
        return methods.contains("PATCH")
                ? options.with(
                        "Accept-Patch", Request.mediaType(Encoding.JSON) + ", " + Request.mediaType(Encoding.XML))
                : options;
    }
}
