package org.vouchsafe.masa.transparency;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.function.Function;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.voucher.Artifact;

/**
 * The public endpoints of the log. They return only hashes, except for a voucher that the caller has already presented.
 */
@Path("/log")
public final class LogRoutes {
    private final PublicLog log;

    public LogRoutes(PublicLog log) {
        this.log = log;
    }

    @GET
    @Path("key")
    public Response key() {
        return Replies.text(log.key() + "\n");
    }

    @GET
    @Path("checkpoint")
    public Response checkpoint() {
        return Replies.text(log.checkpoint());
    }

    @GET
    @Path("consistency")
    public Response consistency(@Context ContainerRequestContext context) {
        Fields query = Fields.of(Incoming.of(context).query());
        Function<String, Long> size = text -> Values.number(text, 0, Long.MAX_VALUE);
        return ApiCall.reply(new JsonBuilder()
                .put("proof", log.consistency(query.required("from", size), query.required("to", size))));
    }

    @POST
    @Path("inclusion")
    public Response inclusion(@Context ContainerRequestContext context) {
        PublicLog.Inclusion found =
                log.inclusion(Artifact.read(Incoming.of(context).body(Artifact.MAX_BYTES)));
        return ApiCall.reply(new JsonBuilder()
                .put("voucher", found.voucher())
                .put("details", found.details())
                .put("index", found.index())
                .put("proof", found.proof())
                .put("checkpoint", found.checkpoint()));
    }
}
