package org.vouchsafe.router;

import static java.util.stream.Collectors.toSet;
import static org.vouchsafe.interfaces.internal.LeafType.STRING;
import static org.vouchsafe.interfaces.internal.Schema.container;
import static org.vouchsafe.interfaces.internal.Schema.leaf;
import static org.vouchsafe.interfaces.internal.Schema.leafList;
import static org.vouchsafe.interfaces.internal.Schema.list;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.vouchsafe.interfaces.internal.Encoding;
import org.vouchsafe.interfaces.internal.LeafType;
import org.vouchsafe.interfaces.internal.Modules;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.Schema;

/**
 * The router's description of itself: its YANG Library (RFC 8525) in the current and legacy forms, and its RESTCONF
 * capabilities.
 */
final class Library {
    static final String REVISION = "2019-01-04";

    private static final String MODULE = "ietf-yang-library";
    private static final String MONITORING = "ietf-restconf-monitoring";
    private static final String ONLY = "complete";
    private static final String DRAFTS = "2023-01-26";

    private record Entry(String name, String revision, List<String> features) {
        Entry(String name, String revision, String... features) {
            this(name, revision, List.of(features));
        }

        Node as(Schema list) {
            Node entry = Node.of(list)
                    .with("name", name)
                    .with("revision", revision)
                    .with("namespace", Modules.namespace(name));
            for (String feature : features) {
                entry = entry.with("feature", feature);
            }
            return entry;
        }
    }

    private static final List<Entry> IMPLEMENTED = List.of(
            new Entry(Modules.INTERFACES, "2018-02-20", "arbitrary-names", "pre-provisioning", "if-mib"),
            new Entry(Modules.IP, "2018-02-22", "ipv4-non-contiguous-netmasks", "ipv6-privacy-autoconf"),
            new Entry(Modules.IANA_TYPES, "2023-01-26"),
            new Entry(
                    Modules.EXTENSIONS,
                    DRAFTS,
                    "link-flap-suppression",
                    "dampening",
                    "loopback",
                    "max-frame-size",
                    "sub-interfaces"),
            new Entry(Modules.ETHERNET, DRAFTS, "configurable-mac-address"),
            new Entry(Modules.VLAN, DRAFTS),
            new Entry(Modules.FLEXIBLE, DRAFTS, "flexible-rewrites", "asymmetric-rewrites", "dot1q-tag-rewrites"),
            new Entry(Modules.DOT1Q, "2022-01-19"),
            new Entry("ietf-datastores", "2018-02-14"),
            new Entry("ietf-system-datastore", "2023-01-05"),
            new Entry(Origin.MODULE, "2018-02-14"),
            new Entry(View.IMMUTABLE.module(), "2022-12-14"),
            new Entry(MODULE, REVISION),
            new Entry(Modules.RESTCONF, "2017-01-26"),
            new Entry(MONITORING, "2017-01-26"));

    private static final List<Entry> IMPORTED = List.of(
            new Entry("ietf-inet-types", "2013-07-15"),
            new Entry("ietf-yang-types", "2013-07-15"),
            new Entry("ietf-yang-metadata", "2016-08-05"));

    private static final Schema NAME = leaf("name", STRING);

    /** They never change while the router runs. */
    static final List<Node> NODES = List.of(yangLibrary(), modulesState(), restconfState());

    private Library() {}

    private static Node yangLibrary() {
        Set<String> datastores = Stream.of(View.values())
                .flatMap(view -> view.identity().stream())
                .collect(toSet());
        Schema schema = container(
                        "yang-library",
                        list("module-set", 1, NAME, modules("module", 1), modules("import-only-module", 2)),
                        list("schema", 1, NAME, leafList("module-set", STRING)),
                        list(
                                "datastore",
                                1,
                                leaf("name", LeafType.identity("a datastore", datastores)),
                                leaf("schema", STRING)),
                        leaf("content-id", STRING))
                .state()
                .in(MODULE);
        Schema set = schema.child("module-set");
        List<Node> modules = Stream.concat(
                        IMPLEMENTED.stream().map(module -> module.as(set.child("module"))),
                        IMPORTED.stream().map(module -> module.as(set.child("import-only-module"))))
                .toList();
        Node library = Node.of(schema)
                .with(Node.of(set, modules).with("name", ONLY))
                .with(Node.of(schema.child("schema")).with("name", ONLY).with("module-set", ONLY));
        for (String datastore : new TreeSet<>(datastores)) {
            library = library.with(
                    Node.of(schema.child("datastore")).with("name", datastore).with("schema", ONLY));
        }
        return library.with("content-id", idOf(library));
    }

    private static Node modulesState() {
        Schema schema = container("modules-state", leaf("module-set-id", STRING), modules("module", 2))
                .state()
                .in(MODULE);
        Schema list = schema.child("module");
        Node state = Node.of(
                schema,
                Stream.concat(
                                IMPLEMENTED.stream()
                                        .map(module -> module.as(list).with("conformance-type", "implement")),
                                IMPORTED.stream().map(module -> module.as(list).with("conformance-type", "import")))
                        .toList());
        return state.with("module-set-id", idOf(state));
    }

    private static Node restconfState() {
        Node state = Node.of(container("restconf-state", container("capabilities", leafList("capability", STRING)))
                .state()
                .in(MONITORING));
        for (String name :
                List.of("defaults:1.0?basic-mode=explicit", "depth:1.0", "with-origin:1.0", "resolve-system:1.0")) {
            state = state.with("capabilities/capability", "urn:ietf:params:restconf:capability:" + name);
        }
        return state;
    }

    /** The leaves of all three lists of modules; each uses some. */
    private static Schema modules(String name, int keyCount) {
        return list(
                name,
                keyCount,
                NAME,
                leaf("revision", STRING),
                leaf("namespace", STRING),
                leafList("feature", STRING),
                leaf("conformance-type", STRING));
    }

    private static String idOf(Node content) {
        return Encoding.JSON.write(List.of(content)).sha256().slice(0, 16).hex();
    }
}
