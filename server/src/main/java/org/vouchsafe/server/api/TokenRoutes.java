package org.vouchsafe.server.api;

import static org.vouchsafe.server.access.Role.ADMIN;
import static org.vouchsafe.server.access.Role.AUDITOR;
import static org.vouchsafe.server.access.Role.OWNER;

import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.OwnerTokens;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Token;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Sql;

@Path("/api/v1/tokens")
public final class TokenRoutes {
    private static final Logger LOG = LoggerFactory.getLogger(TokenRoutes.class);

    private final Tokens tokens;
    private final BiConsumer<Sql, String> ownerCheck;
    private final Optional<OwnerTokens> ownerTokens;
    private final InstantSource clock;

    /**
     * For {@code ownerCheck}, see {@link Tokens#create}. {@code ownerTokens} is empty on a server that has no owners.
     */
    public TokenRoutes(
            Tokens tokens, BiConsumer<Sql, String> ownerCheck, Optional<OwnerTokens> ownerTokens, InstantSource clock) {
        this.tokens = tokens;
        this.ownerCheck = ownerCheck;
        this.ownerTokens = ownerTokens;
        this.clock = clock;
    }

    @GET
    @Allow({ADMIN, AUDITOR, OWNER})
    public Response list(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Page<Token> page = call.query(query -> tokens.list(
                call.caller(),
                new Tokens.Filter(query.text("owner"), query.flag("in-force", false)),
                Page.Request.of(query)));
        return ApiCall.reply(page.map(token -> view(token, call.caller())
                .put("revoked", token.revoked())
                .put("in-force", token.isInForceAt(clock.instant()))));
    }

    @POST
    @Allow({ADMIN, OWNER})
    public Response create(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        Caller maker = call.caller();
        Tokens.Issued made = maker.role() == OWNER ? byOwner(call) : byStaff(call);
        LOG.info(
                "{} created the token {} with the role {}",
                maker.name(),
                made.token().name(),
                made.token().holder().role());
        return ApiCall.reply(201, view(made, maker));
    }

    @DELETE
    @Path("{name}")
    @Allow({ADMIN, OWNER})
    public Response revoke(@Context ContainerRequestContext context, @PathParam("name") String name) {
        Caller caller = new ApiCall(context).caller();
        tokens.revoke(caller, Token.parseName(name));
        LOG.info("{} revoked the token {}", caller.name(), name);
        return Response.noContent().build();
    }

    @DELETE
    @Allow({ADMIN, OWNER})
    public Response revokeMadeBy(@Context ContainerRequestContext context) {
        ApiCall call = new ApiCall(context);
        String maker = call.query(query -> query.required("made-by", SafeText::of));
        List<String> names = tokens.revokeMadeBy(call.caller(), maker).stream()
                .map(Token::name)
                .toList();
        LOG.info(
                "{} revoked {} tokens created directly or indirectly by {}",
                call.caller().name(),
                names.size(),
                maker);
        return ApiCall.reply(new JsonBuilder().put("revoked", names));
    }

    /** A token with its secret. */
    public static JsonBuilder view(Tokens.Issued issued, Caller caller) {
        return view(issued.token(), caller).put("token", issued.secret()).put("warnings", issued.warnings());
    }

    /** Owners are not shown the names of the manufacturer's staff. */
    private static JsonBuilder view(Token token, Caller caller) {
        return CommonRoutes.view(token.holder())
                .put("made-by", token.madeBy().filter(maker -> caller.owner().isEmpty() || token.isOwnerMade()))
                .put("created-at", token.createdAt())
                .put("rotated-at", token.rotatedAt())
                .put("expires-at", token.expiresAt())
                .put("fixed-expiry", token.lifetime().isEmpty());
    }

    private Tokens.Issued byStaff(ApiCall call) {
        record Requested(Caller holder, Instant expiry, boolean fixed) {}
        Requested requested = call.body(body -> new Requested(
                new Caller(
                        body.required("name", Values::name),
                        body.required("role", Role::parse),
                        body.parsed("owner", Values::name)),
                body.parsed("expires", this::deadline, "90d"),
                // An explicit expiry is fixed unless the request says otherwise.
                body.flag("fixed-expiry", body.has("expires"))));
        return tokens.create(call.caller(), requested.holder(), requested.expiry(), requested.fixed(), ownerCheck);
    }

    private Tokens.Issued byOwner(ApiCall call) {
        record Requested(String name, Role role, Optional<Instant> expiry, boolean fixed) {}
        Caller maker = call.caller();
        Requested requested = call.body(body -> {
            Role role = body.parsed("role", Role::parse).orElse(OWNER);
            if (!role.isBoundToOwner()
                    || !maker.sees(body.parsed("owner", Values::name).or(maker::owner))) {
                throw OperationDeclinedException.forbidden("an owner can create tokens only with the role owner,"
                        + " ovgs or ovgs-user, and only for themselves");
            }
            return new Requested(
                    body.required("name"),
                    role,
                    body.parsed("expires", this::deadline),
                    body.flag("fixed-expiry", false));
        });
        return ownerTokens
                .orElseThrow()
                .create(maker, requested.name(), requested.role(), requested.expiry(), requested.fixed());
    }

    private Instant deadline(String text) {
        return Values.deadline(text, clock.instant());
    }
}
