package org.vouchsafe.server.restconf;

import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * The RPCs of draft-feng-opsawg-incident-management-00. They use the same logic and require the same role as the admin
 * API. The class's path matches only these three RPCs, so that other classes can serve other operations.
 */
@Path("/restconf/operations/ietf-incident{colon: :|%3[aA]}incident-{operation: acknowledge|diagnose|resolve}")
public final class IncidentOperations {
    /** A diagnosis may call another server, or read the whole database. */
    private static final int MAX_INCIDENTS = 100;

    private static final String ID = "incident-id";

    private final Incidents incidents;
    private final IncidentTree tree;
    private final YangXml xml;

    IncidentOperations(Incidents incidents, YangXml xml) {
        this.incidents = incidents;
        this.xml = xml;
        tree = new IncidentTree(incidents);
    }

    @POST
    @Allow(Role.ADMIN)
    public Response invoke(@Context ContainerRequestContext context, @PathParam("operation") String operation) {
        RestconfCall.refuseQuery(context);
        RestconfCall call = new RestconfCall(context, xml);
        RpcInput input = RpcInput.read(Incoming.of(context), Modules.INCIDENT);
        List<JsonBuilder> results = switch (operation) {
            case "acknowledge" -> acknowledge(idsIn(input));
            case "diagnose" -> diagnose(idsIn(input));
            default -> resolve(resolutionsIn(input));
        };
        return call.output(Modules.INCIDENT, Trees.pruned(new JsonBuilder().put("incident", results)));
    }

    /** This RPC has no output in which to report a single failure, so any failure fails the whole call. */
    private List<JsonBuilder> acknowledge(List<String> ids) {
        incidents.acknowledge(ids.stream().map(IncidentOperations::number).toList());
        return List.of();
    }

    private List<JsonBuilder> diagnose(List<String> ids) {
        return ids.stream()
                .map(id -> attempt(
                        id, () -> tree.diagnosis(incidents.diagnose(number(id)).item())))
                .toList();
    }

    private List<JsonBuilder> resolve(Map<String, Boolean> fixedElsewhere) {
        List<JsonBuilder> results = new ArrayList<>();
        fixedElsewhere.forEach((id, fixed) -> results.add(attempt(
                id,
                () -> new JsonBuilder()
                        .put(ID, id)
                        .put("success", Trees.EMPTY)
                        .put("time", incidents.resolve(number(id), fixed).item().require("clear-time")))));
        return results;
    }

    private static JsonBuilder attempt(String id, Supplier<JsonBuilder> work) {
        try {
            return work.get();
        } catch (OperationDeclinedException declined) {
            return new JsonBuilder()
                    .put(ID, id)
                    .put(
                            "error-code",
                            declined.kind() == OperationDeclinedException.Kind.NOT_FOUND ? "not-found" : "not-over")
                    .put("error-message", SafeText.of(requireNonNull(declined.getMessage())));
        }
    }

    private static List<String> idsIn(RpcInput input) {
        return bounded(input.having(ID).entries(ID)).stream()
                .map(IncidentOperations::idOf)
                .distinct()
                .toList();
    }

    private static Map<String, Boolean> resolutionsIn(RpcInput input) {
        Map<String, Boolean> resolutions = new LinkedHashMap<>();
        for (RpcInput entry : bounded(input.having("incident").entries("incident"))) {
            String id = idOf(entry.having(ID, "resolved").leaf(ID).orElseThrow(() -> missing(ID)));
            Optional<RpcInput> resolved = entry.leaf("resolved");
            if (resolved.isPresent() && !resolved.get().isEmptyLeaf()) {
                throw new MalformedException("resolved takes no value: write [null] in JSON, or <resolved/> in XML");
            }
            if (resolutions.put(id, resolved.isPresent()) != null) {
                throw new MalformedException("the incident " + SafeText.quoted(id) + " is given twice");
            }
        }
        if (resolutions.isEmpty()) {
            throw missing("incident");
        }
        return resolutions;
    }

    private static List<RpcInput> bounded(List<RpcInput> entries) {
        if (entries.size() > MAX_INCIDENTS) {
            throw new HttpError(413, "one request may include at most " + MAX_INCIDENTS + " incidents");
        }
        return entries;
    }

    /** The ID is sanitized because an unknown ID is echoed in the output. */
    private static String idOf(RpcInput leaf) {
        return SafeText.of(leaf.text());
    }

    /** In the YANG module an ID is a string, so 07 is not the same as 7. */
    private static long number(String id) {
        if (!id.matches("[1-9]\\d{0,17}")) {
            throw OperationDeclinedException.notFound("incident", id);
        }
        return Long.parseLong(id);
    }

    private static HttpError missing(String node) {
        return new HttpError(400, node + " is missing").tagged("missing-element");
    }
}
