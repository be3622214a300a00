package org.vouchsafe.masa.admin;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;
import static org.vouchsafe.server.access.Role.SALES;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.util.Set;
import java.util.function.Supplier;
import org.vouchsafe.masa.inventory.Products;
import org.vouchsafe.masa.keys.TrustAnchors;
import org.vouchsafe.server.api.Allow;
import org.vouchsafe.server.api.ApiCall;
import org.vouchsafe.server.json.JsonBuilder;

@Path("/api/v1/trust-anchors")
public final class TrustRoutes {
    private final Supplier<TrustAnchors> anchors;
    private final Products products;

    public TrustRoutes(Supplier<TrustAnchors> anchors, Products products) {
        this.products = products;
        this.anchors = anchors;
    }

    @GET
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response get(@Context ContainerRequestContext context) {
        Set<String> visible = products.namesVisibleTo(new ApiCall(context).caller());
        TrustAnchors present = anchors.get();
        return ApiCall.reply(new JsonBuilder()
                .put(
                        "voucher-anchors",
                        present.forVouchers().entrySet().stream()
                                .map(anchor -> Views.of(anchor.getKey())
                                        .put(
                                                "products",
                                                anchor.getValue().stream()
                                                        .filter(visible::contains)
                                                        .toList()))
                                .toList())
                .put("tls-anchors", present.forTls().stream().map(Views::of).toList())
                .put("log-key", present.logKey()));
    }
}
