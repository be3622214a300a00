package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.container.TimeoutHandler;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.Response;
import org.glassfish.jersey.server.ContainerRequest;
import org.glassfish.jersey.server.ContainerResponse;
import org.glassfish.jersey.server.spi.ContainerResponseWriter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One suspended Grizzly request, on its way through Jersey. Jersey's own Grizzly container cannot be used: it fails on
 * a request that was suspended before it, as {@link Intake} does with each.
 */
final class Exchange implements ContainerResponseWriter {
    /** The request property under which resources find Grizzly's request. */
    static final String TRANSPORT = Exchange.class.getName();

    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    private final Request request;
    private final Response response;
    private final Runnable onEnd;
    private final AtomicBoolean ended = new AtomicBoolean();

    Exchange(Request request, Response response, Runnable onEnd) {
        this.request = request;
        this.response = response;
        this.onEnd = onEnd;
    }

    void serve(Routes routes) {
        try {
            ContainerRequest call = routes.request(
                    request.getMethod().getMethodString(),
                    request.getRequestURI(),
                    requireNonNullElse(request.getQueryString(), ""));
            request.getHeaderNames().forEach(name -> call.headers(name, request.getHeaders(name)));
            call.setEntityStream(request.getInputStream());
            call.setProperty(TRANSPORT, request);
            call.setWriter(this);
            routes.handle(call);
        } catch (HttpError error) {
            refuse(error);
        } catch (RuntimeException e) {
            failure(e);
        }
    }

    /** Answers without Jersey, and without blocking. */
    void refuse(HttpError error) {
        byte[] reason = (error.reason() + "\n").getBytes(UTF_8);
        response.setStatus(error.status());
        error.headers().forEach(response::setHeader);
        response.setContentType(ErrorReplies.PLAIN_TEXT);
        response.setContentLength(reason.length);
        try {
            response.getNIOOutputStream().write(reason);
            commit();
        } catch (IOException gone) {
            failure(gone);
        }
    }

    @Override
    public OutputStream writeResponseStatusAndHeaders(long length, ContainerResponse reply) {
        response.setStatus(reply.getStatus());
        response.setContentLengthLong(length);
        reply.getStringHeaders().forEach((name, values) -> values.forEach(value -> response.addHeader(name, value)));
        return response.getOutputStream();
    }

    @Override
    public void commit() {
        if (ended.compareAndSet(false, true)) {
            try {
                if (response.isSuspended()) {
                    response.resume();
                }
            } finally {
                onEnd.run();
            }
        }
    }

    /** Part of a reply may have left, so only the connection's end can tell the client that the rest will not. */
    @Override
    public void failure(Throwable cause) {
        if (!ended.get()) {
            LOG.debug("a connection was cut", cause);
            request.getContext().getConnection().terminateSilently();
            commit();
        }
    }

    /** It is suspended already, and whatever a resource waits for has a time limit of its own. */
    @Override
    public boolean suspend(long timeout, TimeUnit unit, TimeoutHandler handler) {
        return true;
    }

    @Override
    public void setSuspendTimeout(long timeout, TimeUnit unit) {
        throw new IllegalStateException("resources set no time limit");
    }

    @Override
    public boolean enableResponseBuffering() {
        return true;
    }
}
