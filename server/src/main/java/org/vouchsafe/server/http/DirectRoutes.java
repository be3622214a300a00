package org.vouchsafe.server.http;

import jakarta.ws.rs.core.Response;
import java.util.Map;
import java.util.function.Function;

/**
 * A resource with endpoints so busy that Jersey's overhead per request matters. A plain POST to exactly one of these
 * paths bypasses Jersey. All other requests reach the resource through Jersey as usual.
 */
public interface DirectRoutes {
    /**
     * The handlers, by path. Each returns a response whose entity is bytes or absent. No filter runs first, so these
     * endpoints must not require a token.
     */
    Map<String, Function<Incoming, Response>> posts();
}
