package org.vouchsafe.server.restconf;

import java.net.URI;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.http.YangEncoding;
import org.vouchsafe.server.json.JsonBuilder;

/** The operational datastore. Only the requested trees are built. */
final class Datastore {
    /** The roles that may read the state and the incidents, as in the admin API. Any token may read the rest. */
    static final Set<Role> READERS = Set.of(Role.ADMIN, Role.AUDITOR);

    private final List<Tree> trees;

    private record Tree(String name, boolean isRestricted, Supplier<JsonBuilder> content) {}

    Datastore(Library library, Supplier<URI> server, Supplier<JsonBuilder> state, IncidentTree incidents) {
        trees = List.of(
                new Tree(Modules.LIBRARY.qualify("yang-library"), false, library::yangLibrary),
                new Tree(Modules.LIBRARY.qualify("modules-state"), false, library::modulesState),
                new Tree(Modules.MONITORING.qualify("restconf-state"), false, () -> monitoring(server.get())),
                new Tree(Modules.VOUCHSAFE.qualify("state"), true, state),
                new Tree(Modules.INCIDENT.qualify("incidents"), true, incidents::all));
    }

    boolean isRestricted(String top) {
        return trees.stream().anyMatch(tree -> tree.isRestricted && tree.name.equals(top));
    }

    /** Those of the wanted top-level nodes that the role may read. */
    Item.Members read(Role role, Predicate<String> wanted) {
        JsonBuilder data = new JsonBuilder();
        trees.stream()
                .filter(tree -> wanted.test(tree.name) && (!tree.isRestricted || READERS.contains(role)))
                .forEach(tree -> data.put(tree.name, tree.content.get()));
        return data.item();
    }

    /** RFC 8040 section 9.1. */
    private static JsonBuilder monitoring(URI server) {
        JsonBuilder capabilities = new JsonBuilder()
                .put("capability", List.of("urn:ietf:params:restconf:capability:defaults:1.0?basic-mode=report-all"));
        JsonBuilder stream = new JsonBuilder()
                .put("name", StreamRoutes.NAME)
                .put("description", "Changes of incidents and of the YANG Library")
                .put("replay-support", false)
                .put(
                        "access",
                        Stream.of(YangEncoding.values())
                                .map(encoding -> new JsonBuilder()
                                        .put("encoding", encoding)
                                        .put("location", server.resolve(StreamRoutes.BASE + Values.word(encoding))))
                                .toList());
        return new JsonBuilder()
                .put("capabilities", capabilities)
                .put("streams", new JsonBuilder().put("stream", List.of(stream)));
    }
}
