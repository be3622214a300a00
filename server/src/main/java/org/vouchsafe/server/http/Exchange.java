package org.vouchsafe.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import jakarta.ws.rs.container.TimeoutHandler;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.glassfish.grizzly.http.Method;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.Response;
import org.glassfish.jersey.server.ContainerRequest;
import org.glassfish.jersey.server.ContainerResponse;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.vouchsafe.crypto.data.SafeText;

/**
 * One suspended Grizzly request, on its way through Jersey. Jersey's own Grizzly container cannot be used: it fails on
 * a request that was suspended before it, as {@link Intake} does with each.
 */
final class Exchange implements BrokenReplies.Transport {
    /** The request property under which resources find this. */
    static final String TRANSPORT = Exchange.class.getName();

    private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);

    private static final int LONGEST_REASON = 400;
    private static final Pattern PLAIN_TYPE = Pattern.compile("|\\*/\\*|[\\w.+-]+/[\\w.+-]+");

    private final Request request;
    private final Response response;
    private final InetAddress client;
    private final Outcome outcome;
    private final OwnerShare owners;
    private final Duration slowClient;
    private final List<Runnable> endActions = new CopyOnWriteArrayList<>();
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile int status = 408;
    private volatile String reason = "";
    private volatile boolean begun;
    private volatile Optional<Consumer<OpenReply>> continuation = Optional.empty();

    Exchange(
            Request request,
            Response response,
            InetAddress client,
            Outcome outcome,
            OwnerShare owners,
            Duration slowClient) {
        this.owners = owners;
        this.slowClient = slowClient;
        this.request = request;
        this.response = response;
        this.client = client;
        this.outcome = outcome;
        response.setHeader("X-Request-Id", outcome.id());
    }

    Request request() {
        return request;
    }

    InetAddress client() {
        return client;
    }

    /**
     * Registers an action for the end of the request. If the request has already ended, the action runs at once, and in
     * a race it may run twice.
     */
    void onEnd(Runnable action) {
        endActions.add(action);
        if (ended.get()) {
            action.run();
        }
    }

    void logAs(String why) {
        reason = SafeText.of(
                why.substring(0, Math.min(why.length(), LONGEST_REASON)).strip());
    }

    void chargeTo(String owner) {
        onEnd(owners.take(owner));
    }

    /** See {@link Incoming#keepOpen}. */
    void keepOpen(Consumer<OpenReply> writer) {
        continuation = Optional.of(writer);
    }

    void serve(Routes routes) {
        try (MDC.MDCCloseable scope = MDC.putCloseable("request-id", outcome.id())) {
            Optional<Function<Incoming, jakarta.ws.rs.core.Response>> direct =
                    isPlainPost() ? routes.directPost(request.getRequestURI()) : Optional.empty();
            if (direct.isPresent()) {
                answer(direct.get());
            } else {
                handOver(routes);
            }
        } catch (HttpError error) {
            refuse(error);
        } catch (RuntimeException e) {
            failure(e);
        }
    }

    /** Answers without Jersey, and without blocking. */
    void refuse(HttpError error) {
        reason = SafeText.of(error.reason());
        ErrorBody body = ErrorBody.of(error, request.getRequestURI(), this::header);
        body.headers().forEach(response::setHeader);
        response.setContentType(body.mediaType());
        send(error.status(), body.content().toArray());
    }

    /** The header's values joined by commas, or "". */
    String header(String name) {
        return String.join(",", request.getHeaders(name));
    }

    String query() {
        return requireNonNullElse(request.getQueryString(), "");
    }

    InputStream body() {
        return new PacedBody(request.getInputStream(), slowClient);
    }

    /** Media types with parameters, or in a list, are left to Jersey, which refuses those that are broken. */
    private boolean isPlainPost() {
        return request.getMethod() == Method.POST
                && PLAIN_TYPE.matcher(header("Content-Type")).matches()
                && PLAIN_TYPE.matcher(header("Accept")).matches();
    }

    private void answer(Function<Incoming, jakarta.ws.rs.core.Response> route) {
        jakarta.ws.rs.core.Response reply;
        try {
            reply = route.apply(new Incoming(this));
        } catch (RuntimeException e) {
            refuse(ErrorReplies.classify(e));
            return;
        }
        reply.getMetadata()
                .forEach((name, values) -> values.forEach(value -> response.addHeader(name, value.toString())));
        send(reply.getStatus(), reply.getEntity() instanceof byte[] entity ? entity : new byte[0]);
    }

    private void handOver(Routes routes) {
        ContainerRequest call = routes.request(request.getMethod().getMethodString(), request.getRequestURI(), query());
        request.getHeaderNames().forEach(name -> call.headers(name, request.getHeaders(name)));
        call.setEntityStream(body());
        call.setProperty(TRANSPORT, this);
        call.setProperty(BrokenReplies.TRANSPORT, this);
        call.setWriter(this);
        routes.handle(call);
    }

    private void send(int code, byte[] body) {
        status = code;
        response.setStatus(code);
        response.setContentLength(body.length);
        try {
            response.getNIOOutputStream().write(body);
            commit();
        } catch (IOException gone) {
            failure(gone);
        }
    }

    @Override
    public OutputStream writeResponseStatusAndHeaders(long length, ContainerResponse reply) {
        begun = true;
        status = reply.getStatus();
        if (status >= 400 && reason.isEmpty() && reply.getEntity() instanceof byte[] text) {
            logAs(new String(text, 0, Math.min(text.length, LONGEST_REASON), UTF_8));
        }
        response.setStatus(status);
        response.setContentLengthLong(staysOpen() ? -1 : length);
        reply.getStringHeaders().forEach((name, values) -> values.forEach(value -> response.addHeader(name, value)));
        return response.getOutputStream();
    }

    @Override
    public boolean hasBegun() {
        return begun;
    }

    @Override
    public void commit() {
        if (!ended.compareAndSet(false, true)) {
            return;
        }
        if (staysOpen()) {
            continuation
                    .orElseThrow()
                    .accept(new OpenReply(request.getContext().getConnection(), response, this::release));
        } else {
            release();
        }
        outcome.record(status, reason);
    }

    private boolean staysOpen() {
        return continuation.isPresent() && status == 200;
    }

    /** The next request may arrive as soon as this one is resumed, so the end-of-request actions run first. */
    private void release() {
        endActions.forEach(Runnable::run);
        if (response.isSuspended()) {
            response.resume();
        }
    }

    /**
     * Part of the response may have been sent, so closing the connection is the only way to tell the client that it is
     * incomplete.
     */
    @Override
    public void failure(Throwable cause) {
        if (!ended.get()) {
            LOG.debug("a connection was aborted", cause);
            continuation = Optional.empty();
            request.getContext().getConnection().terminateSilently();
            commit();
        }
    }

    /** The request is already suspended, and anything that a resource waits for has its own timeout. */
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
