package org.vouchsafe.server.node;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.Networks;
import org.vouchsafe.server.http.Replies;

/** For load balancers, supervisors and Prometheus. */
@Path("/")
public final class HealthRoutes {
    private final Runnable readiness;
    private final Metrics metrics;
    private final MetricsAccess access;
    private final Networks proxies;

    /** The readiness check throws if requests could not be served. */
    HealthRoutes(Runnable readiness, Metrics metrics, MetricsAccess access, Networks proxies) {
        this.proxies = proxies;
        this.readiness = readiness;
        this.metrics = metrics;
        this.access = access;
    }

    /** The liveness check. It does not query the database, because a restart would not fix a database failure. */
    @GET
    @Path("healthz")
    public Response live() {
        return Replies.text("ok\n");
    }

    @GET
    @Path("readyz")
    public Response ready() {
        readiness.run();
        return Replies.text("ready\n");
    }

    /** Needs no token from loopback. A request from another address, or through a proxy, requires a token. */
    @GET
    @Path("metrics")
    public Response metrics(@Context ContainerRequestContext context) {
        Incoming request = Incoming.of(context);
        // A proxy that passes TLS through adds no header.
        if (!request.client().isLoopbackAddress()
                || proxies.has(request.client())
                || request.usedProxyProtocol()
                || !request.header("X-Forwarded-For").isEmpty()) {
            access.admit(request);
        }
        return Replies.of(Bytes.utf8(metrics.scrape()), "text/plain; version=0.0.4; charset=utf-8");
    }
}
