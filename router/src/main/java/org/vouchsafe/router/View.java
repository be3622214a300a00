package org.vouchsafe.router;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.LeafType;
import org.vouchsafe.interfaces.internal.Node;

/** The datastore resources: that of RFC 8040, and one for each datastore (RFC 8527 section 3.1). */
enum View {
    /** Running together with state. */
    DATA(""),
    RUNNING("ietf-datastores:running"),
    SYSTEM("ietf-system-datastore:system"),
    INTENDED("ietf-datastores:intended"),
    OPERATIONAL("ietf-datastores:operational");

    /**
     * The flag of draft-ma-netmod-immutable-flag-05. It is set on a port's type, because on the entry it would make the
     * whole port immutable.
     */
    static final Node.Annotation IMMUTABLE =
            new Node.Annotation("ietf-immutable", "immutable", LeafType.Form.BOOLEAN, "true");

    private final String identity;

    View(String identity) {
        this.identity = identity;
    }

    static Optional<View> named(String name) {
        return Stream.of(values())
                .filter(view -> view.identity().equals(Optional.of(name)))
                .findFirst();
    }

    Optional<String> identity() {
        return Optional.of(identity).filter(name -> !name.isEmpty());
    }

    String uri() {
        return this == DATA ? "/restconf/data" : "/restconf/ds/" + identity;
    }

    boolean isWritable() {
        return this == DATA || this == RUNNING;
    }

    /** The top-level nodes of this view. Views that a client can write back have no annotations. */
    List<Node> read(Datastores datastores, Chassis chassis, Instant now) {
        Node interfaces = switch (this) {
            case RUNNING -> interfaces(InterfaceSchema.entries(datastores.running()));
            case SYSTEM -> flagged(InterfaceSchema.entries(datastores.system()), datastores);
            case INTENDED -> flagged(InterfaceSchema.entries(datastores.intended()), datastores);
            case OPERATIONAL ->
                Origin.INTENDED.mark(flagged(Operational.entries(datastores, chassis, now), datastores));
            case DATA -> runningWithState(datastores, chassis, now);
        };
        return this == DATA || this == OPERATIONAL
                ? Stream.concat(Stream.of(interfaces), Library.NODES.stream()).toList()
                : List.of(interfaces);
    }

    /** A port that is not in the running configuration is included with its type, which is mandatory. */
    private static Node runningWithState(Datastores datastores, Chassis chassis, Instant now) {
        List<Node> state = Operational.entries(datastores, chassis, now).stream()
                .map(entry -> Query.stateOf(Origin.nowhere(entry))
                        .orElseThrow()
                        .with("type", entry.text("type").orElseThrow()))
                .toList();
        return interfaces(state).merge(interfaces(InterfaceSchema.entries(datastores.running())));
    }

    private static Node flagged(List<Node> entries, Datastores datastores) {
        Set<String> ports = datastores.ports();
        return interfaces(entries.stream()
                .map(entry -> ports.contains(entry.key())
                        ? entry.with(entry.find("type").orElseThrow().annotated(IMMUTABLE))
                        : entry)
                .toList());
    }

    private static Node interfaces(List<Node> entries) {
        return Node.of(InterfaceSchema.INTERFACES, entries);
    }
}
