package org.vouchsafe.server.incident;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

@Path("/api/v1/incidents")
public final class IncidentRoutes {
    private final Incidents incidents;

    public IncidentRoutes(Incidents incidents) {
        this.incidents = incidents;
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .<Page<JsonBuilder>>query(
                        query -> incidents.list(query.parsed("cleared", Values::flag), Page.Request.of(query))));
    }

    @GET
    @Path("{id}")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response get(@PathParam("id") String id) {
        return ApiCall.reply(incidents.get(number(id)));
    }

    @POST
    @Path("{id}/acknowledge")
    @Allow(Role.ADMIN)
    public Response acknowledge(@PathParam("id") String id) {
        return ApiCall.reply(incidents.acknowledge(number(id)));
    }

    @POST
    @Path("{id}/diagnose")
    @Allow(Role.ADMIN)
    public Response diagnose(@PathParam("id") String id) {
        return ApiCall.reply(incidents.diagnose(number(id)));
    }

    @POST
    @Path("{id}/resolve")
    @Allow(Role.ADMIN)
    public Response resolve(@Context ContainerRequestContext context, @PathParam("id") String id) {
        return ApiCall.reply(
                incidents.resolve(number(id), new ApiCall(context).body(body -> body.flag("resolved", false))));
    }

    private static long number(String id) {
        return Values.number(id, 1, Long.MAX_VALUE);
    }
}
