package org.vouchsafe.server.restconf;

import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;

/**
 * The YANG Library (RFC 8525), in its current form and its legacy form. The ID of each form is a hash of its other
 * content.
 */
final class Library {
    private static final String ONLY = "complete";

    private final Modules modules;
    private final Supplier<URI> server;

    /** The server's address can change with its certificate, and the modules' locations with it. */
    Library(Modules modules, Supplier<URI> server) {
        this.modules = modules;
        this.server = server;
    }

    JsonBuilder yangLibrary() {
        JsonBuilder set = new JsonBuilder()
                .put("name", ONLY)
                .put("module", entries(YangModule::isImplemented))
                .put("import-only-module", entries(module -> !module.isImplemented()));
        JsonBuilder schema = new JsonBuilder()
                .put("name", ONLY)
                .put("module-set", List.of(ONLY))
                .put(Modules.LIBRARY_REVISIONS.qualify("deprecated-nodes-implemented"), true)
                .put(Modules.LIBRARY_REVISIONS.qualify("obsolete-nodes-absent"), true);
        JsonBuilder datastore = new JsonBuilder()
                .put("name", Modules.DATASTORES.qualify("operational"))
                .put("schema", ONLY);
        JsonBuilder library = new JsonBuilder()
                .put("module-set", List.of(set))
                .put("schema", List.of(schema))
                .put("datastore", List.of(datastore));
        return library.put("content-id", idOf(library));
    }

    JsonBuilder modulesState() {
        JsonBuilder state = new JsonBuilder()
                .put("module", modules.all().stream().map(this::olderEntry).toList());
        return state.put("module-set-id", idOf(state));
    }

    String contentId() {
        return JsonMembers.text(yangLibrary().item(), "content-id");
    }

    /** The notifications that announce the library as it is now, one for each form. */
    List<JsonBuilder> announcements() {
        return List.of(
                announcement("yang-library-update", "content-id", yangLibrary()),
                announcement("yang-library-change", "module-set-id", modulesState()));
    }

    private static JsonBuilder announcement(String name, String id, JsonBuilder form) {
        return new JsonBuilder()
                .put(
                        Modules.LIBRARY.qualify(name),
                        new JsonBuilder().put(id, form.item().require(id)));
    }

    private static String idOf(JsonBuilder content) {
        return Json.write(content.item()).sha256().slice(0, 16).hex();
    }

    private List<JsonBuilder> entries(Predicate<YangModule> which) {
        return modules.all().stream().filter(which).map(this::entry).toList();
    }

    private JsonBuilder entry(YangModule module) {
        return Trees.pruned(identify(module)
                .put("namespace", module.namespace())
                .put("location", locationOf(module).stream().toList())
                .put("feature", module.features())
                .put(
                        "deviation",
                        Modules.deviationsOf(module).stream()
                                .map(YangModule::name)
                                .toList())
                .put(Modules.LIBRARY_REVISIONS.qualify("revision-label"), module.label()));
    }

    private JsonBuilder olderEntry(YangModule module) {
        return Trees.pruned(identify(module)
                .put("namespace", module.namespace())
                .put("schema", locationOf(module))
                .put("feature", module.features())
                .put(
                        "deviation",
                        Modules.deviationsOf(module).stream()
                                .map(Library::identify)
                                .toList())
                .put("conformance-type", module.isImplemented() ? "implement" : "import"));
    }

    private static JsonBuilder identify(YangModule module) {
        return new JsonBuilder().put("name", module.name()).put("revision", module.revision());
    }

    private Optional<URI> locationOf(YangModule module) {
        return module.isOurs()
                ? Optional.of(server.get().resolve("/restconf/yang/" + module.fileName()))
                : Optional.empty();
    }
}
