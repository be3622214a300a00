package org.vouchsafe.server.api;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.DynamicFeature;
import jakarta.ws.rs.container.ResourceInfo;
import jakarta.ws.rs.core.FeatureContext;
import java.util.Map;
import java.util.Optional;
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
        Caller caller =
                request.getProperty(CALLER) instanceof Caller known ? known : authenticate(Incoming.of(request));
        if (!roles.contains(caller.role())) {
            throw OperationDeclinedException.forbidden(
                    "a token with the role " + Values.word(caller.role()) + " may not do this");
        }
        request.setProperty(CALLER, caller);
    }

    private Caller authenticate(Incoming request) {
        String[] parts = request.header("Authorization").strip().split(" +", 2);
        return Optional.of(parts)
                .filter(both -> both.length == 2 && both[0].equalsIgnoreCase("Bearer"))
                .flatMap(both -> tokens.authenticate(both[1]))
                .orElseThrow(() -> new HttpError(
                        401,
                        "the token is missing, unknown, expired or revoked",
                        Map.of("WWW-Authenticate", "Bearer")));
    }
}
