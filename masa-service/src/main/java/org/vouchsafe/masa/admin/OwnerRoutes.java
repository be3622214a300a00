package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;
import static org.vouchsafe.server.access.Role.SALES;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PATCH;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.List;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.Owner;
import org.vouchsafe.masa.inventory.OwnerAliases;
import org.vouchsafe.masa.inventory.Owners;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;

@Path("/api/v1/owners")
public final class OwnerRoutes {
    private final Owners owners;

    public OwnerRoutes(Owners owners) {
        this.owners = owners;
    }

    @GET
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response list(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(
                call.query(query -> owners.list(call.caller(), query.text("search"), Page.Request.of(query)))
                        .map(this::view));
    }

    @POST
    @Allow({ADMIN, SALES})
    public Response add(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        record Wish(String name, List<Cert> anchors, Owner.Cloud cloud, OwnerAliases.Update aliases) {}
        Wish wish = call.body(body -> new Wish(
                body.required("name", Values::name),
                body.certificates("anchors"),
                Owner.Cloud.read(body).orElse(Owner.Cloud.NONE),
                OwnerAliases.Update.read(body, "aliases", List.of())));
        return ApiCall.reply(
                201, view(owners.add(call.caller(), wish.name(), wish.anchors(), wish.cloud(), wish.aliases())));
    }

    @GET
    @Path("{name}")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response get(@Context ContainerRequestContext context, @PathParam("name") String name) {
        return ApiCall.reply(view(owners.get(new ApiCall(context).caller(), Values.name(name))));
    }

    @PATCH
    @Path("{name}")
    @Allow({ADMIN, SALES, OWNER})
    public Response update(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        Owners.Update update = call.body(body -> new Owners.Update(
                body.certificates("anchors"),
                body.certificates("add-anchors"),
                body.list("remove-anchors", OwnerRoutes::fingerprint),
                Owner.Cloud.read(body),
                OwnerAliases.Update.read(body, "add-aliases", body.list("remove-aliases"))));
        return ApiCall.reply(view(owners.update(call.caller(), Values.name(name), update)));
    }

    @DELETE
    @Path("{name}")
    @Allow({ADMIN, SALES})
    public Response remove(@Context ContainerRequestContext context, @PathParam("name") String name) {
        owners.remove(new ApiCall(context).caller(), Values.name(name));
        return Response.noContent().build();
    }

    private JsonBuilder view(Owner owner) {
        return Views.of(owner, owners.aliasesOf(owner));
    }

    private JsonBuilder view(Owners.Changed changed) {
        return view(changed.owner()).put("warnings", changed.warnings());
    }

    private static Bytes fingerprint(String text) {
        if (!text.matches("\\p{XDigit}{64}")) {
            throw new MalformedException(
                    SafeText.quoted(text) + " is not a trust anchor's key-sha256 (64 hexadecimal digits)");
        }
        return Bytes.fromHex(text);
    }
}
