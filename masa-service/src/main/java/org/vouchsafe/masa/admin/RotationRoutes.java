package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.OWNER;

import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.server.access.OwnerTokens;
import org.vouchsafe.server.access.Token;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.TokenRoutes;

/** Token rotation, the only token endpoint that the MASA has and the registrar does not. */
@Path("/api/v1/tokens")
public final class RotationRoutes {
    private final OwnerTokens tokens;

    public RotationRoutes(OwnerTokens tokens) {
        this.tokens = tokens;
    }

    @POST
    @Path("{name}/rotate")
    @Allow(OWNER)
    public Response rotate(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        // Rotation takes no options. Reject any that are given before the old secret is invalidated.
        call.body(body -> true);
        return ApiCall.reply(TokenRoutes.view(tokens.rotate(call.caller(), Token.parseName(name)), call.caller()));
    }
}
