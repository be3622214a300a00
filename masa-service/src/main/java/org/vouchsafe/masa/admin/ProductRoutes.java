package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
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
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.inventory.ProductRoots;
import org.vouchsafe.masa.inventory.Products;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.settings.Fields;
import org.vouchsafe.server.store.Page;

@Path("/api/v1/products")
public final class ProductRoutes {
    private final Products products;
    private final ProductRoots roots;

    public ProductRoutes(Products products, ProductRoots roots) {
        this.roots = roots;
        this.products = products;
    }

    @GET
    @Allow({ADMIN, AUDITOR, SALES})
    public Response list() {
        return ApiCall.reply(new Page<>(products.list(), Optional.<String>empty()).map(Views::of));
    }

    @GET
    @Path("{name}")
    @Allow({ADMIN, AUDITOR, SALES})
    public Response get(@PathParam("name") String name) {
        return ApiCall.reply(Views.of(products.get(name)));
    }

    @PATCH
    @Path("{name}")
    @Allow(ADMIN)
    public Response set(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(Views.of(products.set(call.caller(), Values.name(name), call.json())));
    }

    @POST
    @Path("{name}/idevid-cas")
    @Allow(ADMIN)
    public Response trust(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        return ApiCall.reply(Views.of(
                products.trust(call.caller(), Values.name(name), call.body(body -> body.certificates("idevid-cas")))));
    }

    @POST
    @Path("{name}/root")
    @Allow(ADMIN)
    public Response changeRoot(@Context ContainerRequestContext context, @PathParam("name") String name) {
        ApiCall call = new ApiCall(context);
        Fields body = Fields.of(call.json());
        Bytes root = body.required("key-sha256", ProductRoutes::fingerprint);
        boolean force = body.flag("force", false);
        body.refuseUnknown();
        return ApiCall.reply(Views.of(roots.change(call.caller(), Values.name(name), root, force)));
    }

    @DELETE
    @Path("{name}")
    @Allow(ADMIN)
    public Response remove(@Context ContainerRequestContext context, @PathParam("name") String name) {
        products.remove(new ApiCall(context).caller(), Values.name(name));
        return Response.noContent().build();
    }

    private static Bytes fingerprint(String text) {
        if (!text.matches("\\p{XDigit}{64}")) {
            throw new MalformedException("must be 64 hexadecimal digits");
        }
        return Bytes.fromHex(text);
    }
}
