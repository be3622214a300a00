package org.vouchsafe.server;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.store.Database;

/** For load balancers and supervisors. */
@Path("/")
public final class HealthRoutes {
    private final Database database;

    HealthRoutes(Database database) {
        this.database = database;
    }

    @GET
    @Path("healthz")
    public Response health() {
        database.check();
        return Replies.text("ok\n");
    }
}
