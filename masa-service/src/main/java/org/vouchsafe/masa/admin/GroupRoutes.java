package org.vouchsafe.masa.admin;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.Semaphore;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.groups.GroupTree;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;

/** OVGS's groups are only shown here. They are changed over OVGS. */
@Path("/api/v1/groups")
public final class GroupRoutes {
    private final Database database;
    private final InstantSource clock;
    /** Each page takes its owner's whole tree into memory for a moment. */
    private final Semaphore reading = new Semaphore(4, true);

    public GroupRoutes(Database database, InstantSource clock) {
        this.database = database;
        this.clock = clock;
    }

    @GET
    @Path("{name}")
    @Allow({Role.ADMIN, Role.AUDITOR, Role.OWNER})
    public Response ofOwner(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        Page.Request page = call.query(Page.Request::of);
        if (!Threads.tryAcquire(reading, 1, Duration.ofSeconds(5))) {
            throw new UnavailableException("too many group listings are in progress; try again in a moment");
        }
        try {
            Page<JsonBuilder> groups =
                    database.read(sql -> GroupTree.of(sql, call.caller(), Values.name(name), clock.instant(), page));
            return ApiCall.reply(groups);
        } finally {
            reading.release();
        }
    }
}
