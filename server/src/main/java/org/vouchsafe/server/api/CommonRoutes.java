package org.vouchsafe.server.api;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;
import static org.vouchsafe.server.access.Role.SALES;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.settings.Setting;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Sql;

/** The routes that both servers have: the API's description, the settings in force, and tokens. */
@Path("/api/v1")
public final class CommonRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(CommonRoutes.class);

    private final Class<?> server;
    private final Tokens tokens;
    private final List<Setting> settings;
    private final Supplier<URI> address;
    private final BiConsumer<Sql, String> ownerCheck;
    private final InstantSource clock;

    /** The server's class has its {@code openapi.yaml} beside it; the owner check is that of {@link Tokens#create}. */
    public CommonRoutes(
            Class<?> server,
            Tokens tokens,
            List<Setting> settings,
            Supplier<URI> address,
            BiConsumer<Sql, String> ownerCheck,
            InstantSource clock) {
        this.server = server;
        this.tokens = tokens;
        this.settings = settings;
        this.address = address;
        this.ownerCheck = ownerCheck;
        this.clock = clock;
    }

    @GET
    @Path("openapi.json")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response openApi() {
        return ApiCall.reply(OpenApi.of(server));
    }

    @GET
    @Path("whoami")
    @Allow({ADMIN, AUDITOR, SALES, OWNER})
    public Response whoAmI(@Context ContainerRequestContext context) {
        return ApiCall.reply(view(new ApiCall(context).caller()).put("server", address.get()));
    }

    @GET
    @Path("settings")
    @Allow({ADMIN, AUDITOR})
    public Response settings() {
        return ApiCall.reply(new Page<>(settings, Optional.<String>empty()).map(Setting::view));
    }

    @GET
    @Path("tokens")
    @Allow({ADMIN, AUDITOR})
    public Response tokens(@Context ContainerRequestContext context) {
        return ApiCall.reply(tokens.list(new ApiCall(context).query(Page.Request::of))
                .map(token -> view(token.holder())
                        .put("created-at", token.createdAt())
                        .put("expires-at", token.expiresAt())
                        .put("revoked", token.revoked())));
    }

    @POST
    @Path("tokens")
    @Allow(ADMIN)
    public Response createToken(@Context ContainerRequestContext context) {
        record Wish(Caller holder, Instant expiry) {}
        ApiCall call = new ApiCall(context);
        Wish wish = call.body(body -> new Wish(
                new Caller(
                        body.required("name", Values::name),
                        body.required("role", Role::parse),
                        body.parsed("owner", Values::name)),
                body.parsed("expires", text -> Values.deadline(text, clock.instant()), "90d")));
        String secret = tokens.create(call.caller(), wish.holder(), wish.expiry(), ownerCheck);
        LOG.info(
                "{} created the token {} with the role {}",
                call.caller().name(),
                wish.holder().name(),
                wish.holder().role());
        return ApiCall.reply(
                201, view(wish.holder()).put("expires-at", wish.expiry()).put("token", secret));
    }

    @DELETE
    @Path("tokens/{name}")
    @Allow(ADMIN)
    public Response revokeToken(@Context ContainerRequestContext context, @PathParam("name") String name) {
        tokens.revoke(new ApiCall(context).caller(), Values.name(name));
        LOG.info("{} revoked the token {}", new ApiCall(context).caller().name(), name);
        return Response.noContent().build();
    }

    private static JsonBuilder view(Caller caller) {
        return new JsonBuilder()
                .put("name", caller.name())
                .put("role", caller.role())
                .put("owner", caller.owner());
    }
}
