package org.vouchsafe.masa.admin;

import static java.util.Objects.requireNonNull;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.masa.transparency.Checkpoint;
import org.vouchsafe.masa.transparency.PublicLog;
import org.vouchsafe.masa.transparency.StoreCheck;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;

@Path("/api/v1/log")
public final class TreeRoutes {
    private final PublicLog log;

    public TreeRoutes(PublicLog log) {
        this.log = log;
    }

    @GET
    @Path("checkpoint")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response checkpoint() {
        String note = log.advance();
        Checkpoint checkpoint = log.key().open(note);
        return ApiCall.reply(new JsonBuilder()
                .put("size", checkpoint.size())
                .put("root", checkpoint.root())
                .put("key", log.key().toString())
                .put("checkpoint", note));
    }

    @POST
    @Path("verification")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response verify(@Context ContainerRequestContext context) {
        List<String> saved = new ApiCall(context).body(body -> body.list("checkpoints"));
        try {
            StoreCheck.Report report = log.verify(saved);
            return ApiCall.reply(new JsonBuilder()
                    .put("intact", true)
                    .put("vouchers", report.vouchers())
                    .put("events", report.events())
                    .put("changes", report.changes())
                    .put("size", report.size())
                    .put("root", report.root()));
        } catch (VerificationException e) {
            return ApiCall.reply(new JsonBuilder().put("intact", false).put("fault", requireNonNull(e.getMessage())));
        }
    }
}
