package org.vouchsafe.server.restconf;

import java.net.URI;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.json.JsonBuilder;

/** The YANG Library (RFC 8525), in its present form and its older one. Each one's id is a hash of the rest of it. */
final class Library {
    static final String OPERATIONAL = YangModule.IETF_DATASTORES.qualify("operational");

    private static final String ONLY = "complete";

    private final URI location;

    /** Only our own module can be fetched from us. */
    Library(URI server) {
        location = server.resolve("/restconf/yang/" + YangModule.VOUCHSAFE.fileName());
    }

    JsonBuilder yangLibrary() {
        JsonBuilder set = new JsonBuilder()
                .put("name", ONLY)
                .put("module", modules(YangModule::isImplemented))
                .put("import-only-module", modules(module -> !module.isImplemented()));
        JsonBuilder library = new JsonBuilder()
                .put("module-set", List.of(set))
                .put("schema", List.of(new JsonBuilder().put("name", ONLY).put("module-set", List.of(ONLY))))
                .put(
                        "datastore",
                        List.of(new JsonBuilder().put("name", OPERATIONAL).put("schema", ONLY)));
        return library.put("content-id", idOf(library.item()));
    }

    JsonBuilder modulesState() {
        JsonBuilder state = new JsonBuilder()
                .put(
                        "module",
                        Stream.of(YangModule.values())
                                .map(module -> entry(module, "schema", location)
                                        .put("conformance-type", module.isImplemented() ? "implement" : "import"))
                                .toList());
        return state.put("module-set-id", idOf(state.item()));
    }

    static String idOf(Item content) {
        return Json.write(content).sha256().slice(0, 16).hex();
    }

    private List<JsonBuilder> modules(Predicate<YangModule> which) {
        return Stream.of(YangModule.values())
                .filter(which)
                .map(module -> entry(module, "location", List.of(location)))
                .toList();
    }

    private static JsonBuilder entry(YangModule module, String locationLeaf, Object where) {
        JsonBuilder entry = new JsonBuilder()
                .put("name", module)
                .put("revision", module.revision())
                .put("namespace", module.namespace());
        return module == YangModule.VOUCHSAFE ? entry.put(locationLeaf, where) : entry;
    }
}
