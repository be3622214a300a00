package org.vouchsafe.router;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.interfaces.internal.Node;

/** An interface that exists on the router: the configuration that it runs with, its link and its counters. */
final class Interface {
    private final int index;
    private final Instant created;
    private final Optional<String> burntInAddress;
    private final Link link = new Link();
    private final Map<String, Long> counters = new HashMap<>();
    private final List<Interface> children = new ArrayList<>();

    private Node config;
    private Optional<Interface> parent = Optional.empty();
    private Optional<Encapsulation> encapsulation = Optional.empty();

    /** Only a port has a burnt-in address. */
    Interface(Node config, int index, Optional<String> burntInAddress, Instant created) {
        this.config = config;
        this.index = index;
        this.burntInAddress = burntInAddress;
        this.created = created;
    }

    /** A parent is configured before its children, which then join it again. */
    void configure(Node entry, Optional<Interface> below, Instant now) {
        config = entry;
        parent = below;
        encapsulation = Encapsulation.of(entry);
        link.configure(entry, now);
        children.clear();
        below.ifPresent(each -> each.children.add(this));
    }

    String name() {
        return config.key();
    }

    Node config() {
        return config;
    }

    int index() {
        return index;
    }

    Instant created() {
        return created;
    }

    Link link() {
        return link;
    }

    Optional<Interface> parent() {
        return parent;
    }

    List<Interface> children() {
        return Collections.unmodifiableList(children);
    }

    Optional<Encapsulation> encapsulation() {
        return encapsulation;
    }

    boolean isPort() {
        return burntInAddress.isPresent();
    }

    Optional<String> burntInAddress() {
        return burntInAddress;
    }

    Optional<String> macAddress() {
        return config.text("ethernet-like/mac-address")
                .or(() -> burntInAddress)
                .or(() -> parent.flatMap(Interface::macAddress));
    }

    boolean isEnabled() {
        return !config.is("enabled", "false");
    }

    boolean isUp(Instant now) {
        return operStatus(now).equals("up");
    }

    String operStatus(Instant now) {
        if (!isEnabled() || !link.isUp(now)) {
            return "down";
        }
        return parent.isEmpty() || parent.get().isUp(now) ? "up" : "lower-layer-down";
    }

    /** Whether it forwards IP. */
    boolean routes() {
        return Stream.of("ipv4", "ipv6")
                .anyMatch(family -> config.has(family) && !config.is(family + "/enabled", "false"));
    }

    boolean fits(Frame frame) {
        return frame.size() <= config.number("max-frame-size").orElse(Long.MAX_VALUE);
    }

    /** A counter is identified by the name of its YANG leaf. */
    void count(String counter, long amount) {
        counters.merge(counter, amount, Long::sum);
    }

    long counter(String counter) {
        return counters.getOrDefault(counter, 0L);
    }
}
