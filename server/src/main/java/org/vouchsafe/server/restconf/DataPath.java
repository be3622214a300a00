package org.vouchsafe.server.restconf;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.glassfish.jersey.uri.UriComponent;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/** Resolves a resource path (RFC 8040 section 3.5.3) in a tree of RFC 7951 JSON. */
final class DataPath {
    /** The keys of each list whose key is not {@code name} alone, by its parent's name and its own. */
    private static final Map<String, List<String>> KEYS = Map.of(
            "module-set/import-only-module",
            List.of("name", "revision"),
            "modules-state/module",
            List.of("name", "revision"),
            "state/trust-anchor",
            List.of("use", "holder", "sha256"),
            "state/incident",
            List.of("incident-id"),
            "module/deviation",
            List.of("name", "revision"),
            "stream/access",
            List.of("encoding"),
            "incidents/incident",
            List.of("incident-id"),
            "sources/source",
            List.of("node"),
            "root-causes/root-cause",
            List.of("node"));

    private DataPath() {}

    /** The top-level node that a path begins with, as JSON names it. */
    static String topOf(String path) {
        String top = decode(path.split("[/=]", 2)[0]);
        if (!top.contains(":")) {
            throw new HttpError(
                    400, "the first node of a path must include its module name, as in ietf-yang-library:yang-library");
        }
        return top;
    }

    /** The response for a path that is still percent-encoded: an object with the one field that was asked for. */
    static Item.Members select(Item.Members data, String path) {
        String[] steps = path.split("/", -1);
        String module = "";
        String name = "";
        Item found = data;
        for (int i = 0; i < steps.length; i++) {
            String[] parts = steps[i].split("=", 2);
            String parent = name;
            String given = decode(parts[0]);
            name = given.substring(given.indexOf(':') + 1);
            String outer = module;
            module = given.contains(":") ? given.substring(0, given.indexOf(':')) : outer;
            if (!(found instanceof Item.Members members)) {
                throw found instanceof Item.Array
                        ? new HttpError(400, "the list " + parent + " needs its key values, after an = sign")
                        : missing();
            }
            found = members.get(module.equals(outer) ? name : given).orElseThrow(DataPath::missing);
            if (parts.length == 2) {
                Item entry = entryOf(
                        found,
                        KEYS.getOrDefault(parent + "/" + name, List.of("name")),
                        Stream.of(parts[1].split(",", -1)).map(DataPath::decode).toList());
                found = i == steps.length - 1 ? new Item.Array(List.of(entry)) : entry;
            }
        }
        return new JsonBuilder().put(module + ":" + name, found).item();
    }

    private static Item entryOf(Item list, List<String> keys, List<String> values) {
        if (!(list instanceof Item.Array entries)) {
            throw new HttpError(400, "only a list or a leaf-list takes keys");
        }
        boolean isLeafList = !(entries.items().get(0) instanceof Item.Members);
        if (isLeafList && values.size() != 1) {
            throw new HttpError(400, "a leaf-list takes one value");
        } else if (!isLeafList && values.size() != keys.size()) {
            throw new HttpError(400, "this list's keys are: " + String.join(", ", keys));
        }
        return entries.items().stream()
                .filter(entry -> entry instanceof Item.Members members
                        ? keys.stream()
                                .map(key -> JsonMembers.text(members, key))
                                .toList()
                                .equals(values)
                        : entry.equals(Item.of(values.get(0))))
                .findFirst()
                .orElseThrow(DataPath::missing);
    }

    private static String decode(String encoded) {
        return UriComponent.decode(encoded, UriComponent.Type.PATH_SEGMENT);
    }

    private static HttpError missing() {
        return new HttpError(404, "there is no such data");
    }
}
