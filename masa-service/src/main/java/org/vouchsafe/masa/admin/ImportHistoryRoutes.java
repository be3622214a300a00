package org.vouchsafe.masa.admin;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.ImportHistory;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

@Path("/api/v1/past-imports")
public final class ImportHistoryRoutes {
    private final ImportHistory history;

    public ImportHistoryRoutes(ImportHistory history) {
        this.history = history;
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR, Role.SALES})
    public Response list(@Context ContainerRequestContext context) {
        return ApiCall.reply(
                history.list(new ApiCall(context).query(Page.Request::of)).map(ImportHistoryRoutes::view));
    }

    @POST
    @Path("{id}/undo")
    @Allow({Role.ADMIN, Role.SALES})
    public Response undo(@Context ContainerRequestContext context, @PathParam("id") String id) {
        ApiCall call = new ApiCall(context);
        boolean unblock = call.query(query -> query.flag("unblock", false));
        return ApiCall.reply(view(history.undo(call.caller(), Values.number(id, 1, Long.MAX_VALUE), unblock)));
    }

    private static JsonBuilder view(ImportHistory.Entry entry) {
        return new JsonBuilder()
                .put("id", entry.id())
                .put("time", entry.time())
                .put("by", entry.actor())
                .put("devices", entry.devices())
                .put("undone", entry.undone());
    }
}
