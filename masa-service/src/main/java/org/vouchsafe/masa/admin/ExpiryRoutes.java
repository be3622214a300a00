package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.util.Optional;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.expiry.Expiries;
import org.vouchsafe.masa.expiry.OwnerWebhook;
import org.vouchsafe.masa.expiry.OwnerWebhooks;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;

@Path("/api/v1/owners")
public final class ExpiryRoutes {
    private final Expiries expiries;
    private final OwnerWebhooks webhooks;

    public ExpiryRoutes(Expiries expiries, OwnerWebhooks webhooks) {
        this.expiries = expiries;
        this.webhooks = webhooks;
    }

    @GET
    @Path("{name}/expiring")
    @Allow({ADMIN, AUDITOR, OWNER})
    public Response expiring(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(expiries.of(
                        call.caller(), Values.name(name), call.query(query -> query.parsed("within", Values::span)))
                .view());
    }

    @GET
    @Path("{name}/webhook")
    @Allow({ADMIN, OWNER})
    public Response webhook(@Context ContainerRequestContext context, @PathParam("name") String name) {
        Caller caller = new ApiCall(context).caller();
        OwnerWebhooks.Status status = webhooks.get(caller, Values.name(name));
        OwnerWebhook webhook = status.webhook();
        return ApiCall.reply(new JsonBuilder()
                .put("url", webhook.url())
                .put("within", webhook.within())
                .put(
                        "set-by",
                        Optional.of(webhook.setBy())
                                .filter(setter -> caller.owner().isEmpty() || webhook.setByOwner()))
                .put("delivered-at", webhook.deliveredAt())
                .put("fault", webhook.fault())
                .put("stopped", status.stopped()));
    }

    @PUT
    @Path("{name}/webhook")
    @Allow({ADMIN, OWNER})
    public Response setWebhook(@Context ContainerRequestContext context, @PathParam("name") String name) {
        record Wish(URI url, Optional<String> within) {}
        ApiCall call = new ApiCall(context);
        Wish wish = call.body(body -> new Wish(body.required("url", Values::webUrl), body.text("within")));
        OwnerWebhook webhook = webhooks.set(call.caller(), Values.name(name), wish.url(), wish.within());
        return ApiCall.reply(new JsonBuilder().put("url", webhook.url()).put("secret", webhook.secret()));
    }

    @DELETE
    @Path("{name}/webhook")
    @Allow({ADMIN, OWNER})
    public Response removeWebhook(@Context ContainerRequestContext context, @PathParam("name") String name) {
        webhooks.remove(new ApiCall(context).caller(), Values.name(name));
        return Response.noContent().build();
    }
}
