package org.vouchsafe.server.api;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.PreMatching;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.access.Role;
import org.vouchsafe.server.http.HttpError;

/**
 * Marks requests on the public listener when staff have a separate private listener. All code that accepts a credential
 * checks this mark, so a staff token, session or account is useless to someone who cannot reach the private listener.
 */
@PreMatching
public final class OwnersOnly implements ContainerRequestFilter {
    private static final String MARK = OwnersOnly.class.getName();

    @Override
    public void filter(ContainerRequestContext request) {
        request.setProperty(MARK, true);
    }

    public static boolean appliesTo(ContainerRequestContext request) {
        return request.getProperty(MARK) != null;
    }

    public static boolean admits(ContainerRequestContext request, Caller caller) {
        return caller.role() == Role.OWNER || !appliesTo(request);
    }

    /** Throws 403 for staff on the public listener. */
    public static void require(ContainerRequestContext request, Caller caller) {
        if (!admits(request, caller)) {
            throw new HttpError(
                    403,
                    "this address is only for owners, and " + caller.name()
                            + " is staff. Use the server's admin address");
        }
    }
}
