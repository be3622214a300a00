package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.SALES;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

/** For a list to choose from. It is not under {@code owners}, where any word may be an owner's name. */
@Path("/api/v1/owner-names")
public final class OwnerNameRoutes {
    private final Owners owners;

    public OwnerNameRoutes(Owners owners) {
        this.owners = owners;
    }

    @GET
    @Allow({ADMIN, AUDITOR, SALES})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(owners.names(new ApiCall(context).query(Page.Request::of))
                .map(name -> new JsonBuilder().put("name", name)));
    }
}
