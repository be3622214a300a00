package org.vouchsafe.server.node;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import java.util.Optional;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.http.Replies;
import org.vouchsafe.server.store.Dump;
import org.vouchsafe.server.store.Page;

/** The admin endpoints about the server itself. */
@Path("/api/v1")
public final class NodeRoutes {
    private final Node node;

    NodeRoutes(Node node) {
        this.node = node;
    }

    @GET
    @Path("keys")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response keys() {
        return ApiCall.reply(new Page<>(node.keys().views(node.clock().instant()), Optional.empty()));
    }

    @GET
    @Path("backup")
    @Allow(Role.ADMIN)
    public Response backup() {
        StreamingOutput dump = out -> Dump.write(node.database(), out);
        return Replies.download(dump, "application/octet-stream", "store.dump");
    }
}
