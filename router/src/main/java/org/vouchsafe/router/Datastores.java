package org.vouchsafe.router;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.interfaces.internal.Constraints;
import org.vouchsafe.interfaces.internal.DataException;
import org.vouchsafe.interfaces.internal.Fault;
import org.vouchsafe.interfaces.internal.InterfaceSchema;
import org.vouchsafe.interfaces.internal.InterfaceTypes;
import org.vouchsafe.interfaces.internal.Node;
import org.vouchsafe.interfaces.internal.NodePath;
import org.vouchsafe.interfaces.internal.Schema;

/**
 * A snapshot of the configuration datastores (RFC 8342, and draft-ietf-netmod-system-config-01). An edit either returns
 * a new snapshot or fails, so it is never partly applied.
 *
 * @param running the running configuration, which is valid by itself
 * @param copied the ports that are in running only because {@code resolve-system} put them there
 */
record Datastores(Node system, Node running, Set<String> copied) {
    private static final int MAX_PORTS = 1024;
    private static final int PORT_FRAME_SIZE = 9216;
    private static final Schema NAME = InterfaceSchema.INTERFACE.child("name");
    private static final Schema TYPE = InterfaceSchema.INTERFACE.child("type");

    static Datastores withPorts(List<String> names) {
        if (names.size() > MAX_PORTS || Set.copyOf(names).size() < names.size()) {
            throw new IllegalArgumentException(
                    "a router can have at most " + MAX_PORTS + " ports, and their names must be unique");
        }
        try {
            List<Node> ports = names.stream()
                    .map(name -> port(NAME.type().read(name, NodePath.ROOT)).with("max-frame-size", PORT_FRAME_SIZE))
                    .toList();
            return new Datastores(
                    Constraints.check(InterfaceSchema.root(ports)), Node.of(InterfaceSchema.ROOT), Set.of());
        } catch (DataException e) {
            throw new IllegalArgumentException("invalid port name: " + e.getMessage(), e);
        }
    }

    Node intended() {
        return system.merge(running);
    }

    Set<String> ports() {
        return names(system);
    }

    /**
     * These datastores with another running configuration.
     *
     * @param written the part of it that the client has just sent
     * @throws DataException if it changes what is immutable, or is not valid
     */
    Datastores commit(Node candidate, Node written, boolean resolveSystem) {
        Set<String> ports = ports();
        List<Node> entries = new ArrayList<>();
        for (Node entry : InterfaceSchema.entries(candidate)) {
            entries.add(ports.contains(entry.key()) ? typed(entry) : entry);
        }
        Set<String> listed = names(candidate);
        Set<String> copies = new HashSet<>(copied);
        copies.retainAll(listed);
        copies.removeAll(names(written));
        for (Node entry : InterfaceSchema.entries(candidate)) {
            Optional<String> unlisted =
                    entry.text("parent-interface").filter(name -> ports.contains(name) && !listed.contains(name));
            if (unlisted.isPresent() && !resolveSystem) {
                throw new DataException(
                        Fault.MISSING_TARGET,
                        InterfaceSchema.pathOf(entry).then(InterfaceSchema.INTERFACE.child("parent-interface")),
                        "the port " + SafeText.quoted(unlisted.get())
                                + " has to be in the running configuration too:"
                                + " add it, or use resolve-system over RESTCONF");
            }
            if (unlisted.isPresent() && copies.add(unlisted.get())) {
                entries.add(port(unlisted.get()));
            }
        }
        return new Datastores(system, Constraints.check(InterfaceSchema.root(entries)), Set.copyOf(copies));
    }

    /** Whether the node at this path is the type of a port. */
    boolean isImmutable(NodePath path) {
        return path.schema() == TYPE && system.at(path).isPresent();
    }

    static DataException immutable(NodePath type) {
        return new DataException(
                Fault.INVALID_VALUE, type, "a port's type is immutable, and is " + InterfaceTypes.ETHERNET);
    }

    /** A port's name is enough, since a server may fill in the type (RFC 8343 section 5). */
    private static Node typed(Node entry) {
        if (entry.has("type") && !entry.is("type", InterfaceTypes.ETHERNET)) {
            throw immutable(InterfaceSchema.pathOf(entry).then(TYPE));
        }
        return entry.with("type", InterfaceTypes.ETHERNET);
    }

    private static Node port(String name) {
        return Node.of(InterfaceSchema.INTERFACE).with("name", name).with("type", InterfaceTypes.ETHERNET);
    }

    private static Set<String> names(Node root) {
        return InterfaceSchema.entries(root).stream().map(Node::key).collect(toSet());
    }
}
