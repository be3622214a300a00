package org.vouchsafe.server.restconf;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.HEAD;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.YangEncoding;

/** The event stream's resources (RFC 8040 section 6.3), one for each encoding. */
@Path(StreamRoutes.BASE + "{encoding: json|xml}")
public final class StreamRoutes {
    /** RFC 5277 section 3.2.3 gives this name to the stream that has all of a server's notifications. */
    static final String NAME = "NETCONF";

    static final String BASE = "/restconf/streams/" + NAME + "/";

    private static final String EVENTS = "text/event-stream";

    private final EventStream stream;

    StreamRoutes(EventStream stream) {
        this.stream = stream;
    }

    @GET
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response subscribe(@Context ContainerRequestContext context, @PathParam("encoding") String encoding) {
        Response head = describe(context);
        stream.subscribe(Incoming.of(context), Values.choice(encoding, YangEncoding.class));
        return head;
    }

    /** Jersey would otherwise answer HEAD by calling GET, which takes a subscriber's place. */
    @HEAD
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response describe(@Context ContainerRequestContext context) {
        RestconfCall.refuseQuery(context);
        if (context.getAcceptableMediaTypes().stream().noneMatch(MediaType.valueOf(EVENTS)::isCompatible)) {
            throw new HttpError(406, "the Accept header must allow " + EVENTS);
        }

        return RestconfCall.uncached(Response.ok()
                .header("Content-Type", EVENTS)
                .header("Connection", "close")
                // Otherwise nginx would hold events back until its buffer is full.
                .header("X-Accel-Buffering", "no"));
    }
}
