package org.vouchsafe.router;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.Modules;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.Schema;

/** The interfaces in the operational datastore: the configuration that is in use, its origins, and state. */
final class Operational {
    private static final long PORT_SPEED = 1_000_000_000;

    private Operational() {}

    static List<Node> entries(Datastores datastores, Chassis chassis, Instant now) {
        Map<String, Node> system = byName(datastores.system());
        Map<String, Node> running = byName(datastores.running());
        running.keySet().removeAll(datastores.copied());
        List<Node> entries = new ArrayList<>();
        for (Node intended : InterfaceSchema.entries(datastores.intended())) {
            chassis.find(intended.key()).ifPresent(present -> {
                Optional<Node> configured =
                        Optional.ofNullable(running.get(present.name())).map(Origin.INTENDED::mark);
                Node supplied = Origin.SYSTEM.mark(
                        withDeviceValues(system.getOrDefault(present.name(), Node.of(intended.schema())), present));
                Node inUse = configured.map(own -> overlay(supplied, own)).orElse(supplied);
                Origin ofEntry = configured.isPresent() ? Origin.INTENDED : Origin.SYSTEM;
                entries.add(ofEntry.mark(withState(Origin.DEFAULT.mark(withDefaults(inUse)), present, now)));
            });
        }
        return entries;
    }

    private static Map<String, Node> byName(Node root) {
        Map<String, Node> entries = new HashMap<>();
        InterfaceSchema.entries(root).forEach(entry -> entries.put(entry.key(), entry));
        return entries;
    }

    /**
     * A merge keeps the annotations of the inner nodes of its receiver, so the running configuration is both the first
     * and the last operand.
     */
    private static Node overlay(Node supplied, Node configured) {
        return configured.merge(supplied).merge(configured);
    }

    /** Adds the values that the device chooses when they are not configured. */
    private static Node withDeviceValues(Node entry, Interface present) {
        Node result = present.burntInAddress()
                .map(address -> entry.with("ethernet-like/mac-address", address))
                .orElse(entry);
        return present.config()
                .find("dampening")
                .map(Dampening.Settings::of)
                .map(settings -> result.with("dampening/half-life", settings.halfLife())
                        .with("dampening/reuse", settings.reuse())
                        .with("dampening/suppress", settings.suppress())
                        .with("dampening/max-suppress-time", settings.maxSuppressTime()))
                .orElse(result);
    }

    private static Node withDefaults(Node node) {
        List<Node> children = new ArrayList<>();
        node.children().forEach(child -> children.add(withDefaults(child)));
        for (Schema schema : node.schema().children()) {
            if (node.all(schema).isEmpty()) {
                schema.defaultValue().ifPresent(value -> children.add(Node.leaf(schema, value)));
                if (schema.kind() == Schema.Kind.CONTAINER) {
                    Optional.of(withDefaults(Node.of(schema)))
                            .filter(each -> !each.children().isEmpty())
                            .ifPresent(children::add);
                }
            }
        }
        return node.withChildren(children);
    }

    private static Node withState(Node config, Interface present, Instant now) {
        Schema schema = config.schema();
        List<Node> layers = new ArrayList<>();
        present.parent().ifPresent(parent -> layers.add(Node.leaf(schema.child("lower-layer-if"), parent.name())));
        present.children().forEach(child -> layers.add(Node.leaf(schema.child("higher-layer-if"), child.name())));
        Node state = Node.of(schema, layers)
                .with("admin-status", present.isEnabled() ? "up" : "down")
                .with("oper-status", present.operStatus(now))
                .with("if-index", present.index())
                .with("forwarding-mode", Modules.EXTENSIONS + ":" + (present.routes() ? "network" : "data-link"))
                .with(statistics(present));
        if (present.macAddress().isPresent()) {
            state = state.with("phys-address", present.macAddress().get());
        }
        LinkState link = present.link().state(now);
        if (present.isPort()) {
            state = state.with("speed", PORT_SPEED)
                    .with(
                            "ethernet-like/bia-mac-address",
                            present.burntInAddress().orElseThrow())
                    .with("link-flap-suppression/carrier-transitions", link.carrierTransitions())
                    .with("link-flap-suppression/timer-running", timer(link));
        }
        if (config.has("dampening")) {
            state = state.with(dampening(link));
        }
        return withAddressState(config).merge(state);
    }

    private static String timer(LinkState link) {
        String direction = link.carrier() ? "up" : "down";
        return link.timerRunning() ? direction : "none";
    }

    private static Node dampening(LinkState link) {
        boolean suppressed = !link.suppressedFor().isZero();
        Node state = Node.of(InterfaceSchema.INTERFACE.child("dampening"))
                .with("penalty", link.penalty())
                .with("suppressed", suppressed);
        return suppressed ? state.with("time-remaining", link.suppressedFor().toSeconds()) : state;
    }

    private static Node statistics(Interface present) {
        Schema statistics = InterfaceSchema.INTERFACE.child("statistics");
        Schema since = statistics.child("discontinuity-time");
        String type = present.config().text("type").orElseThrow();
        return Node.of(
                statistics,
                statistics.children().stream()
                        .filter(leaf -> leaf.appliesTo(type))
                        .map(leaf -> Node.leaf(
                                leaf,
                                leaf == since
                                        ? present.created()
                                                .truncatedTo(ChronoUnit.SECONDS)
                                                .toString()
                                        : String.valueOf(present.counter(leaf.name()))))
                        .toList());
    }

    /** Every address and neighbor here is a configured one. */
    private static Node withAddressState(Node node) {
        if (node.schema().kind() == Schema.Kind.LIST && node.schema().module().equals(Modules.IP)) {
            return node.with("origin", "static");
        }
        return node.withChildren(
                node.children().stream().map(Operational::withAddressState).toList());
    }
}
