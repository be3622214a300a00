package org.vouchsafe.server.restconf;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.Page;

/** Puts incidents, as the admin API shows them, into the nodes of {@code ietf-incident} and of our additions to it. */
final class IncidentTree {
    private static final List<String> SAME_LEAVES = List.of(
            "incident-id", "csn", "name", "type", "priority", "status", "ack-status", "detail", "resolve-suggestion");
    private static final List<String> TIMES =
            List.of("raise-time", "occur-time", "clear-time", "ack-time", "last-updated");

    private final Incidents incidents;

    IncidentTree(Incidents incidents) {
        this.incidents = incidents;
    }

    /** The container {@code incidents}. */
    JsonBuilder all() {
        List<JsonBuilder> entries = Page.all(page -> incidents.list(Optional.empty(), page))
                .map(JsonBuilder::item)
                .map(incident -> Trees.pruned(copy(incident, TIMES, info(incident))))
                .toList();
        return Trees.pruned(new JsonBuilder().put("incident", entries));
    }

    /** The module defines {@code time} as the time at which the incident occurred. */
    JsonBuilder notification(Item.Members incident) {
        return new JsonBuilder()
                .put(
                        Modules.INCIDENT.qualify("incident-notification"),
                        info(incident).put("time", incident.require("occur-time")));
    }

    /** An entry of the output of {@code incident-diagnose}. */
    JsonBuilder diagnosis(Item.Members incident) {
        return info(incident)
                .put("time", incident.require("last-updated"))
                .put(Modules.VOUCHSAFE_INCIDENT.qualify("persists"), incident.require("persists"));
    }

    private JsonBuilder info(Item.Members incident) {
        String kind = JsonMembers.text(incident, "category");
        Item node = incident.require("source");
        List<JsonBuilder> resources = incident.require("resources").asArray("resources").stream()
                .map(serial -> new JsonBuilder().put("name", serial))
                .toList();
        JsonBuilder source = Trees.pruned(new JsonBuilder().put("node", node).put("resource", resources));
        Optional<JsonBuilder> causes = JsonMembers.optional(incident, "root-cause")
                .map(cause -> new JsonBuilder().put("node", node).put("detail", cause))
                .map(cause -> new JsonBuilder().put("root-cause", List.of(cause)));
        return Trees.pruned(copy(incident, SAME_LEAVES, new JsonBuilder())
                .put("domain", Modules.INCIDENT.qualify("single-domain"))
                .put("category", Modules.INCIDENT.qualify(isCondition(kind) ? "maintenance" : "protocol"))
                .put("sources", new JsonBuilder().put("source", List.of(source)))
                .put("root-causes", causes)
                .put(Modules.VOUCHSAFE_INCIDENT.qualify("kind"), kind)
                .put(Modules.VOUCHSAFE_INCIDENT.qualify("event-count"), incident.require("events")));
    }

    private boolean isCondition(String kind) {
        return incidents.kinds().stream()
                .anyMatch(each -> each.isCondition() && each.name().equals(kind));
    }

    private static JsonBuilder copy(Item.Members incident, List<String> leaves, JsonBuilder into) {
        leaves.forEach(leaf -> into.put(leaf, incident.require(leaf)));
        return into;
    }
}
