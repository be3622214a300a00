package org.vouchsafe.masa.admin;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.InstantSource;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.groups.GroupTree;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Database;

/** OVGS's groups are only shown here. They are changed over OVGS. */
@Path("/api/v1/groups")
public final class GroupRoutes {
    private final Database database;
    private final InstantSource clock;

    public GroupRoutes(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    @GET
    @Path("{name}")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.OWNER})
    public Response ofOwner(@Context ContainerRequestContext context, @PathParam("name") String name) {
        Caller caller = new ApiCall(context).caller();
        return ApiCall.reply(new JsonBuilder()
                .put("groups", database.read(sql -> GroupTree.of(sql, caller, Values.name(name), clock.instant()))));
    }
}
