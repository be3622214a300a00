package org.vouchsafe.registrar.admin;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.manufacturer.Manufacturers;
import org.vouchsafe.registrar.pledges.Allowlist;
import org.vouchsafe.registrar.pledges.LoadedVouchers;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.api.SheetMembers;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.sheets.Choices;
import org.vouchsafe.sheets.Sheet;

/**
 * Admin endpoints for what the operator provides before pledges arrive: the allowlist and vouchers ordered in advance.
 */
@Path("/api/v1")
public final class StockRoutes {
    private final Allowlist allowlist;
    private final LoadedVouchers loaded;
    private final Manufacturers manufacturers;

    public StockRoutes(Allowlist allowlist, LoadedVouchers loaded, Manufacturers manufacturers) {
        this.allowlist = allowlist;
        this.loaded = loaded;
        this.manufacturers = manufacturers;
    }

    @POST
    @Path("imports")
    @Allow(Role.ADMIN)
    public Response importSheet(@Context ContainerRequestContext context) {
        record Options(Choices choices, Optional<String> manufacturer, boolean cloud) {}
        ApiCall call = new ApiCall(context);
        Options options = call.query(query -> new Options(
                SheetMembers.choices(query::text, Allowlist.columns()),
                query.parsed("manufacturer", manufacturers::requireName),
                query.flag("cloud", false)));
        Allowlist.Added added = call.request()
                .bodyAsFile(
                        Sheet.MAX_BYTES,
                        file -> allowlist.addSheet(file, options.choices(), options.manufacturer(), options.cloud()));
        return ApiCall.reply(SheetMembers.put(new JsonBuilder().put("listed", added.count()), added.report()));
    }

    @POST
    @Path("vouchers")
    @Allow(Role.ADMIN)
    public Response loadVouchers(@Context ContainerRequestContext context) {
        record Batch(Optional<String> manufacturer, List<Map.Entry<Optional<String>, Bytes>> vouchers) {}
        Batch batch = new ApiCall(context)
                .body(body -> new Batch(
                        body.parsed("manufacturer", manufacturers::requireName),
                        body.objects(
                                "vouchers",
                                "voucher",
                                each -> Map.entry(each.text("name"), each.required("voucher", Bytes::fromBase64)))));
        Map<String, Bytes> byName = new LinkedHashMap<>();
        batch.vouchers()
                .forEach(each -> byName.merge(
                        each.getKey().orElse("voucher " + (byName.size() + 1)), each.getValue(), (one, other) -> {
                            throw new MalformedException("two vouchers have the same name");
                        }));
        loaded.load(byName, batch.manufacturer().orElseGet(manufacturers::onlyName));
        return ApiCall.reply(new JsonBuilder().put("loaded", byName.size()));
    }

    @GET
    @Path("vouchers")
    @Allow({Role.ADMIN, Role.AUDITOR})
    public Response vouchers(@Context ContainerRequestContext context) {
        return ApiCall.reply(new ApiCall(context)
                .query(query -> loaded.list(query.text("search"), Page.Request.of(query)))
                .map(each -> new JsonBuilder()
                        .put("serial-number", each.voucher().data().serialNumber())
                        .put("manufacturer", each.manufacturer())
                        .put("format", each.voucher().format().toString())
                        .put("expires-on", each.expiresOn())
                        .put("rejected", each.rejected())));
    }

    @DELETE
    @Path("vouchers/{serial}")
    @Allow(Role.ADMIN)
    public Response unload(@Context ContainerRequestContext context, @PathParam("serial") String serial) {
        ApiCall call = new ApiCall(context);
        int count = loaded.unload(Values.serialNumber(serial), call.query(query -> query.text("manufacturer")));
        if (count == 0) {
            throw OperationDeclinedException.notFound("loaded voucher for", serial);
        }
        return ApiCall.reply(new JsonBuilder().put("unloaded", count));
    }
}
