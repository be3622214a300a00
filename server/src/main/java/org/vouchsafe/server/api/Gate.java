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

/** Checks the token and the role before a route runs, and so before any of the body is read. */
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
            throw new IllegalStateException(route.getResourceMethod() + " does not say whom it lets in");
        }
    }

    /** Throws 401 or 403 unless the caller has one of the roles. */
    public void admit(ContainerRequestContext request, Set<Role> roles) {
        // Only a call from within this process can arrive with the property set.
        Caller caller = request.getProperty(CALLER) instanceof Caller known
                ? known
                : authenticate(bearerToken(Incoming.of(request)));
        OwnersOnly.require(request, caller);
        requireRole(caller, roles);
        caller.owner().ifPresent(Incoming.of(request)::chargeTo);
        request.setProperty(CALLER, caller);
    }

    /** The same, for a token. */
    public void admit(String secret, Set<Role> roles) {
        requireRole(authenticate(secret), roles);
    }

    /** Throws 401 if there is none. */
    public static String bearerToken(Incoming request) {
        String[] parts = request.header("Authorization").strip().split(" +", 2);
        if (parts.length != 2 || !parts[0].equalsIgnoreCase("Bearer")) {
            throw unauthorized();
        }
        return parts[1];
    }

    private Caller authenticate(String secret) {
        return tokens.authenticate(secret)
                .orElseThrow(() -> tokens.isForOvgsAlone(secret)
                        ? OperationDeclinedException.forbidden("this token is for OVGS alone")
                        : unauthorized());
    }

    private static void requireRole(Caller caller, Set<Role> roles) {
        if (!roles.contains(caller.role())) {
            throw OperationDeclinedException.forbidden((caller.isPerson() ? "someone" : "a token") + " with the role "
                    + Values.word(caller.role()) + " may not do this");
        }
    }

    private static HttpError unauthorized() {
        return new HttpError(
                401, "the token is missing, unknown, expired or revoked", Map.of("WWW-Authenticate", "Bearer"));
    }
}
