package org.vouchsafe.ovgs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.MessageLite;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.Status;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.masa.groups.Ovgs;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;

/**
 * One call, from its headers to its status. The network's thread only passes events in; all else is done on a worker, one
 * step at a time, and no worker ever waits for the client.
 */
final class Call extends ServerCall.Listener<byte[]> {
    private static final Logger LOG = LoggerFactory.getLogger(Call.class);

    private final Services services;
    private final Rpc rpc;
    private final ServerCall<byte[], byte[]> wire;
    private final InetSocketAddress peer;

    private String token = "";
    private Optional<Caller> caller = Optional.empty();
    private Optional<byte[]> request = Optional.empty();
    private Optional<Runnable> whenReady = Optional.empty();
    private Runnable freePlaces = () -> {};
    private int working;
    private boolean hasHeaders;
    private boolean closed;
    private boolean ended;

    /** What all calls share. */
    record Services(
            Admission admission, Connections connections, Executor workers, Metrics metrics, boolean logsEveryCall) {}

    private Call(Services services, Rpc rpc, ServerCall<byte[], byte[]> wire) {
        this.services = services;
        this.rpc = rpc;
        this.wire = wire;
        peer = (InetSocketAddress) requireNonNull(wire.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
    }

    static Call start(Services services, Rpc rpc, ServerCall<byte[], byte[]> wire, Metadata headers) {
        Call call = new Call(services, rpc, wire);
        call.guarded(() -> {
            services.admission.charge(call.peer.getAddress());
            call.token = Credentials.tokenIn(headers);
            call.onWorker(call::admit);
        });
        return call;
    }

    @Override
    public synchronized void onMessage(byte[] message) {
        if (request.isPresent()) {
            close(Status.INVALID_ARGUMENT.withDescription("a call must have exactly one request message"));
        }
        request = Optional.of(message);
    }

    @Override
    public synchronized void onHalfClose() {
        if (request.isEmpty()) {
            close(Status.INVALID_ARGUMENT.withDescription("the call has no request"));
            return;
        }
        byte[] whole = request.get();
        onWorker(() -> answer(rpc.open(whole)));
    }

    @Override
    public synchronized void onReady() {
        if (wire.isReady()) {
            whenReady.ifPresent(this::onWorker);
            whenReady = Optional.empty();
        }
    }

    @Override
    public void onCancel() {
        end();
    }

    @Override
    public void onComplete() {
        end();
    }

    private void admit() {
        Caller known = services.admission.authenticate(token);
        synchronized (this) {
            caller = Optional.of(known);
            if (!closed) {
                freePlaces = services.admission.enter(known, rpc.places());
                services.connections.awaiting(this, peer, 0);
                // One more than is allowed, so that a second is noticed.
                wire.request(2);
            }
        }
    }

    /** The token is looked up for each part, so a revocation ends a stream too. */
    private void answer(Rpc.Reply reply) {
        Rpc.Part part = reply.next(services.admission.authenticate(token));
        List<byte[]> messages =
                part.messages().stream().map(MessageLite::toByteArray).toList();
        if (messages.stream().anyMatch(message -> message.length > Ovgs.MAX_REPLY_BYTES)) {
            throw OperationDeclinedException.overLimit(
                    "the response would be larger than 4 MiB. Ask for fewer components, or use GetComponents");
        }
        send(messages, part.rest());
    }

    private synchronized void send(List<byte[]> messages, Optional<Rpc.Reply> rest) {
        if (closed) {
            return;
        }
        if (!hasHeaders) {
            wire.sendHeaders(new Metadata());
            hasHeaders = true;
        }
        messages.forEach(wire::sendMessage);
        if (rest.isEmpty()) {
            close(Status.OK);
        }
        services.connections.awaiting(
                this,
                peer,
                messages.stream().mapToLong(message -> message.length).sum());
        whenReady = rest.map(more -> () -> answer(more));
        onReady();
    }

    private synchronized void onWorker(Runnable step) {
        if (closed) {
            return;
        }
        services.connections.notAwaiting(this);
        try {
            services.workers.execute(() -> work(step));
            working++;
        } catch (RejectedExecutionException full) {
            close(Status.UNAVAILABLE.withDescription("the server is overloaded or stopping; try again later"));
        }
    }

    private void work(Runnable step) {
        try {
            if (isOpen()) {
                guarded(step);
            }
        } finally {
            stepEnded();
        }
    }

    private void guarded(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            close(Statuses.of(e));
        }
    }

    private synchronized void close(Status status) {
        if (closed) {
            return;
        }
        closed = true;
        services.connections.awaiting(this, peer, 0);
        services.metrics.count(
                "ovgs.calls", "rpc", rpc.name(), "status", status.getCode().name());
        if (!status.isOk() || services.logsEveryCall) {
            LOG.info(
                    "OVGS {} from {} by {}: {} {}",
                    rpc.name(),
                    peer.getAddress().getHostAddress(),
                    caller.map(Caller::name).orElse("nobody"),
                    status.getCode(),
                    requireNonNullElse(status.getDescription(), ""));
        }
        wire.close(status, new Metadata());
    }

    private synchronized boolean isOpen() {
        return !closed;
    }

    private synchronized void end() {
        closed = true;
        ended = true;
        services.connections.notAwaiting(this);
        leaveIfDone();
    }

    private synchronized void stepEnded() {
        working--;
        leaveIfDone();
    }

    /** Work goes on after its client has cancelled, and so it keeps its places. */
    private void leaveIfDone() {
        if (ended && working == 0) {
            freePlaces.run();
            freePlaces = () -> {};
        }
    }
}
