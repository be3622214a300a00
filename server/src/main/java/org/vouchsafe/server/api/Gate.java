package org.vouchsafe.server.api;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.DynamicFeature;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.FeatureContext;
import java.util.Map;
import java.util.Set;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.access.Tokens;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;

/** Checks the token and the role before an endpoint runs, and so before any of the body is read. */
public final class Gate implements DynamicFeature {
    static final String CALLER = Caller.class.getName();

    private final Tokens tokens;

    public Gate(Tokens tokens) {
        this.tokens = tokens;
    }

    @Override
    public void configure(ResourceInfo route, FeatureContext context) {
        Allow allow = route.getResourceMethod().getAnnotation(Allow.class);
        jakarta.ws.rs.Path path = route.getResourceClass().getAnnotation(jakarta.ws.rs.Path.class);
        if (allow != null) {
            Set<Role> roles = Set.of(allow.value());
            context.register((ContainerRequestFilter) request -> admit(request, roles));
        } else if (path != null && path.value().startsWith("/api")) {
            throw new IllegalStateException(
                    route.getResourceMethod() + " has no @Allow annotation to specify its roles");
        }
    }

    /** Throws 401 or 403 unless the caller has one of the roles. */
    public void admit(ContainerRequestContext request, Set<Role> roles) {
        // Only a call from within this process can arrive with the property set.
        Caller caller = request.getProperty(CALLER) instanceof Caller known ? known : bearerOf(request);
        OwnersOnly.require(request, caller);
        requireRole(caller, roles);
        caller.owner().ifPresent(Incoming.of(request)::chargeTo);
        request.setProperty(CALLER, caller);
    }

    /** Throws 401 or 403 unless the token has one of the roles. */
    public void admit(String secret, Set<Role> roles) {
        requireRole(authenticate(secret), roles);
    }

    /** Throws 401 if the request has no bearer token. */
    public static String bearerToken(Incoming request) {
        String[] parts = request.header("Authorization").strip().split(" +", 2);
        if (parts.length != 2 || !parts[0].equalsIgnoreCase("Bearer")) {
            throw unauthorized();
        }
        return parts[1];
    }

    /**
     * The token is checked again after the body has arrived. Otherwise a request that was held open could outlive a
     * revocation or a rotation.
     */
    private Caller bearerOf(ContainerRequestContext request) {
        String secret = bearerToken(Incoming.of(request));
        Incoming.checkAfterBody(request, () -> authenticate(secret));
        return authenticate(secret);
    }

    private Caller authenticate(String secret) {
        return tokens.authenticate(secret)
                .orElseThrow(() -> tokens.isForOvgsAlone(secret)
                        ? OperationDeclinedException.forbidden("this token is valid only for OVGS")
                        : unauthorized());
    }

    private static void requireRole(Caller caller, Set<Role> roles) {
        if (!roles.contains(caller.role())) {
            throw OperationDeclinedException.forbidden((caller.isPerson() ? "someone" : "a token") + " with the role "
                    + Values.word(caller.role()) + " is not allowed to do this");
        }
    }

    private static HttpError unauthorized() {
        return new HttpError(
                401, "the token is missing, unknown, expired or revoked", Map.of("WWW-Authenticate", "Bearer"));
    }
}
