package org.vouchsafe.server.http;

import jakarta.ws.rs.ProcessingException;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.PreMatching;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.SecurityContext;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.security.Principal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.glassfish.jersey.CommonProperties;
import org.glassfish.jersey.internal.MapPropertiesDelegate;
import org.glassfish.jersey.server.ApplicationHandler;
import org.glassfish.jersey.server.ContainerRequest;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.server.ServerProperties;
import org.glassfish.jersey.uri.UriComponent;
import org.jspecify.annotations.Nullable;
import org.vouchsafe.crypto.internal.Threads;

/** Sets up Jersey with resource instances that the caller constructed. Auto-discovery is disabled. */
public final class Routes {
    /** No response depends on the name under which the client knows us, so the Host header is never read. */
    private static final String ORIGIN = "https://server";

    private static final URI BASE = URI.create(ORIGIN + "/");

    private static final Logger PROVIDER_LOG = Logger.getLogger("org.glassfish.jersey.internal.inject.Providers");

    private final ApplicationHandler jersey;
    private final Map<String, Function<Incoming, Response>> direct = new HashMap<>();

    public Routes(List<Object> resources) {
        ResourceConfig config = new ResourceConfig()
                .property(CommonProperties.FEATURE_AUTO_DISCOVERY_DISABLE, true)
                .property(CommonProperties.METAINF_SERVICES_LOOKUP_DISABLE, true)
                .property(CommonProperties.PROVIDER_DEFAULT_DISABLE, "ALL")
                .property(ServerProperties.WADL_FEATURE_DISABLE, true)
                .property(ServerProperties.BV_FEATURE_DISABLE, true)
                .property(ServerProperties.LOCATION_HEADER_RELATIVE_URI_RESOLUTION_DISABLED, true)
                .register(new ReadableTypes())
                .register(new BrokenReplies())
                .register(new ErrorReplies());
        // Jersey mistakes a resource that is registered as an instance for an invalid provider, and logs a warning for
        // each.
        PROVIDER_LOG.setLevel(Level.SEVERE);
        for (Object resource : resources) {
            config.register(resource);
            if (resource instanceof DirectRoutes busy) {
                direct.putAll(busy.posts());
            }
        }
        jersey = new ApplicationHandler(config);
    }

    /** Loads Jersey on another core, while the caller opens its keys and its database. */
    public static void preload() {
        Threads.named("preload").newThread(() -> new Routes(List.of())).start();
    }

    /**
     * Calls an endpoint within this process, and returns the status. The properties are ones that no network request
     * can have.
     *
     * @param sinks returns, for a status, the stream that receives the response body
     */
    public int call(
            String method,
            String target,
            Map<String, String> headers,
            InputStream body,
            Map<String, Object> properties,
            IntFunction<OutputStream> sinks) {
        String[] parts = target.split("\\?", 2);
        ContainerRequest request = request(method, parts[0], parts.length > 1 ? parts[1] : "");
        headers.forEach(request::header);
        properties.forEach(request::setProperty);
        request.setEntityStream(body);
        LocalReply reply = new LocalReply(sinks);
        request.setProperty(BrokenReplies.TRANSPORT, reply);
        request.setWriter(reply);
        jersey.handle(request);
        return reply.status();
    }

    /** A request without headers or body. The query may be empty. */
    ContainerRequest request(String method, String path, String query) {
        try {
            String tail = query.isEmpty() ? "" : "?" + UriComponent.contextualEncode(query, UriComponent.Type.QUERY);
            if (!path.startsWith("/")) {
                throw new URISyntaxException(path, "not a path");
            }
            return new ContainerRequest(
                    BASE,
                    new URI(ORIGIN + path + tail),
                    method,
                    new Anonymous(),
                    new MapPropertiesDelegate(),
                    jersey.getConfiguration());
        } catch (URISyntaxException e) {
            throw new HttpError(400, "the request URL is malformed");
        }
    }

    /** See {@link DirectRoutes}. */
    Optional<Function<Incoming, Response>> directPost(String path) {
        return Optional.ofNullable(direct.get(path));
    }

    void handle(ContainerRequest request) {
        jersey.handle(request);
    }

    /** An empty security context. Resources authenticate clients themselves. */
    private static final class Anonymous implements SecurityContext {
        @Override
        public @Nullable Principal getUserPrincipal() {
            return null;
        }

        @Override
        public boolean isUserInRole(String role) {
            return false;
        }

        @Override
        public boolean isSecure() {
            return true;
        }

        @Override
        public @Nullable String getAuthenticationScheme() {
            return null;
        }
    }

    /** Jersey's own answer to a header that it cannot parse has no reason in it. */
    @PreMatching
    private static final class ReadableTypes implements ContainerRequestFilter {
        @Override
        public void filter(ContainerRequestContext request) {
            try {
                request.getMediaType();
                request.getAcceptableMediaTypes();
            } catch (ProcessingException e) {
                request.getHeaders().remove("Accept");
                throw new HttpError(400, "the Content-Type or Accept header cannot be read");
            }
        }
    }
}
