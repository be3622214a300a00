package org.vouchsafe.registrar.admin;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.Optional;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.pledges.AdmissionAdvice;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.Rulings;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

/** Admin endpoints for reading the allowlist and removing entries. Imports and approvals add them. */
@Path("/api/v1/allowlist")
public final class AllowlistRoutes {
    private final Allowlist allowlist;
    private final Rulings rulings;
    private final AdmissionAdvice advice;

    public AllowlistRoutes(Allowlist allowlist, Rulings rulings, AdmissionAdvice advice) {
        this.allowlist = allowlist;
        this.rulings = rulings;
        this.advice = advice;
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .query(query -> allowlist.list(query.text("search"), Page.Request.of(query)))
                .map(entry -> new JsonBuilder()
                        .put("serial-number", entry.serial())
                        .put("manufacturer", entry.manufacturer())
                        .put("cloud", entry.cloud())));
    }

    /** The manufacturer does not have to be in the settings, so that entries under a former name can be removed. */
    @DELETE
    @Path("{serial}")
    @Allow(Role.ADMIN)
    public Response remove(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        ApiCall call = new ApiCall(context);
        Rulings.Named named = new Rulings.Named(
                Values.serialNumber(serial), call.query(query -> query.text("manufacturer")), Optional.empty());
        int removed = rulings.removeFromAllowlist(call.caller(), named);
        return ApiCall.reply(new JsonBuilder().put("removed", removed).put("warnings", advice.afterRemoval(named)));
    }
}
