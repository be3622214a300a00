package org.vouchsafe.router;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.InterfaceTypes;
import org.vouchsafe.interfaces.internal.Node;

/** The interfaces that exist, given the ports and the intended configuration. */
final class Chassis {
    /** The types that need neither hardware nor a parent. */
    private static final Set<String> VIRTUAL = Stream.of(
                    "softwareLoopback", "tunnel", "ieee8023adLag", "bridge", "l3ipvlan", "propVirtual", "ifPwType")
            .map(InterfaceTypes::iana)
            .collect(toSet());

    private final List<String> ports;
    private Map<String, Interface> present = Map.of();
    private int lastIndex;

    Chassis(List<String> ports) {
        this.ports = List.copyOf(ports);
    }

    /**
     * An interface that remains keeps its index, link and counters. An interface whose hardware is missing is not
     * created (RFC 8343 section 3).
     */
    void apply(Node intended, Instant now) {
        Map<String, Node> entries =
                InterfaceSchema.entries(intended).stream().collect(toMap(Node::key, entry -> entry));
        Map<String, Interface> next = new HashMap<>();
        InterfaceSchema.entries(intended).forEach(entry -> place(entry, entries, next, now));
        present = next;
    }

    Optional<Interface> find(String name) {
        return Optional.ofNullable(present.get(name));
    }

    Interface named(String name) {
        return find(name)
                .orElseThrow(
                        () -> new IllegalArgumentException("the router has no interface " + SafeText.quoted(name)));
    }

    Interface port(String name) {
        return find(name)
                .filter(Interface::isPort)
                .orElseThrow(() -> new IllegalArgumentException("the router has no port " + SafeText.quoted(name)));
    }

    private Optional<Interface> place(Node entry, Map<String, Node> entries, Map<String, Interface> next, Instant now) {
        String name = entry.key();
        if (next.containsKey(name)) {
            return Optional.of(next.get(name));
        }
        String type = entry.text("type").orElseThrow();
        Optional<Interface> parent =
                entry.text("parent-interface").map(entries::get).flatMap(below -> place(below, entries, next, now));
        if (parent.isEmpty() && !ports.contains(name) && !VIRTUAL.contains(type)) {
            return Optional.empty();
        }
        Interface placed = find(name)
                .filter(old -> old.config().is("type", type))
                .orElseGet(() -> new Interface(entry, ++lastIndex, burntInAddress(name), now));
        placed.configure(entry, parent, now);
        next.put(name, placed);
        return Optional.of(placed);
    }

    /** A locally administered address, by the port's position. */
    private Optional<String> burntInAddress(String name) {
        int number = ports.indexOf(name) + 1;
        return number == 0
                ? Optional.empty()
                : Optional.of("02:00:00:00:%02x:%02x".formatted(number >> 8, number & 0xFF));
    }
}
