package org.vouchsafe.router;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.Modules;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.NodePath;
import org.vouchsafe.interfaces.internal.Schema;
import org.vouchsafe.interfaces.internal.Step;

/** The part of a URI that identifies a data node (RFC 8040 section 3.5.3). */
final class ResourcePath {
    /** Every top-level node that the router has. */
    static final Schema DATA = Schema.container(
                    "data",
                    Stream.concat(
                                    Stream.of(InterfaceSchema.INTERFACES),
                                    Library.NODES.stream().map(Node::schema))
                            .toArray(Schema[]::new))
            .in(Modules.RESTCONF);

    private ResourcePath() {}

    /** The segments are still percent-encoded. Only the last may be a list without keys. */
    static NodePath parse(List<String> segments) {
        NodePath path = NodePath.ROOT;
        for (String segment : segments) {
            if (!path.isRoot() && path.last().isWholeList()) {
                throw RestconfError.badRequest(
                        path + " needs its key, as in " + path.schema().name() + "=KEY");
            }
            String[] parts = segment.split("=", 2);
            Schema schema = child(path, decode(parts[0]));
            path = path.then(new Step(schema, parts.length == 1 ? List.of() : keys(parts[1], path.then(schema))));
        }
        return path;
    }

    static String format(NodePath path) {
        StringBuilder uri = new StringBuilder();
        String module = "";
        for (Step step : path.steps()) {
            uri.append('/').append(step.schema().nameWithin(module));
            if (!step.keys().isEmpty()) {
                uri.append(step.keys().stream()
                        .map(key -> URLEncoder.encode(key, UTF_8).replace("+", "%20"))
                        .collect(joining(",", "=", "")));
            }
            module = step.schema().module();
        }
        return uri.toString();
    }

    /** The text is part of a parsed URI, so its percent escapes are well-formed. */
    static String decode(String text) {
        String octets = URLDecoder.decode(text.replace("+", "%2B"), ISO_8859_1);
        try {
            return Bytes.of(octets.getBytes(ISO_8859_1)).text();
        } catch (MalformedException e) {
            throw RestconfError.badRequest("the URI is not percent-encoded UTF-8");
        }
    }

    private static Schema child(NodePath parent, String name) {
        Schema above = parent.isRoot() ? DATA : parent.schema();
        int colon = name.indexOf(':');
        return above.child(colon < 0 ? above.module() : name.substring(0, colon), name.substring(colon + 1))
                .orElseThrow(() -> RestconfError.notFound((parent.isRoot() ? "the top level" : parent) + " has no node "
                        + SafeText.quoted(name) + "; it has "
                        + above.children().stream()
                                .map(child -> child.nameWithin(above.module()))
                                .toList()));
    }

    private static List<String> keys(String text, NodePath list) {
        Schema schema = list.schema();
        List<Schema> leaves = schema.kind() == Schema.Kind.LEAF_LIST ? List.of(schema) : schema.keys();
        String[] values = text.split(",", -1);
        if (values.length != leaves.size()) {
            throw RestconfError.badRequest(
                    "the number of keys of " + list + " is " + leaves.size() + ", not " + values.length);
        }
        return IntStream.range(0, values.length)
                .mapToObj(i -> leaves.get(i).type().read(decode(values[i]), list))
                .toList();
    }
}
