package org.vouchsafe.masa.admin;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;

@Path("/api/v1/changes")
public final class ChangeRoutes {
    private final Database database;

    public ChangeRoutes(Database database) {
        this.database = database;
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response list(@Context ContainerRequestContext context) {
        Page<AdminEvent> events = new ApiCall(context)
                .query(query ->
                        database.read(sql -> AdminEvent.list(sql, query.text("subject"), Page.Request.of(query))));
        return ApiCall.reply(events.map(event -> new JsonBuilder()
                .put("id", event.id())
                .put("time", event.time())
                .put("by", event.actor())
                .put("action", event.action())
                .put("subject", event.subject())
                .put("detail", event.detail())));
    }
}
