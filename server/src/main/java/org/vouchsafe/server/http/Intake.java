package org.vouchsafe.server.http;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.glassfish.grizzly.Connection;
import org.glassfish.grizzly.ReadHandler;
import org.glassfish.grizzly.http.io.NIOInputStream;
import org.glassfish.grizzly.http.server.HttpHandler;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.RequestExecutorProvider;
import org.glassfish.grizzly.http.server.Response;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.server.Metrics;

/**
 * Admission control between the sockets and Jersey. A request waits in a bounded queue and counts against its client's
 * rate limit. Its body is buffered without blocking a thread, so that a slow client does not occupy a worker.
 */
final class Intake extends HttpHandler implements AutoCloseable {
    /** Only callers with a token may send a larger body. The rest of such a body is read on demand. */
    private static final int GATHERED_BYTES = 256 * 1024;

    private static final int SMALL_BYTES = 32 * 1024;
    private static final int LARGE_BODIES_AT_ONCE = 128;
    private static final Duration LONGEST_DRAIN = Duration.ofSeconds(25);
    private static final String REJECTED = Intake.class.getName() + ".shed";
    private static final String COUNTED = Intake.class.getName() + ".counted";

    private final Routes routes;
    private final Limits limits;
    private final Proxying proxying;
    private final Connections connections;
    private final Metrics metrics;
    private final ThreadPoolExecutor workers;
    private final OwnerShare owners;
    private final Semaphore largeBodies = new Semaphore(LARGE_BODIES_AT_ONCE);
    private final AtomicInteger inProgress = new AtomicInteger();
    private volatile boolean draining;

    Intake(Routes routes, Limits limits, Proxying proxying, Connections connections, Metrics metrics) {
        this.proxying = proxying;
        this.routes = routes;
        this.limits = limits;
        this.connections = connections;
        this.metrics = metrics;
        workers = Threads.pool("https-worker", limits.workers(), limits.queue());
        owners = new OwnerShare(limits.workers());
        // A serial number in a path may hold a slash.
        setAllowEncodedSlash(true);
        metrics.gauge("http.in.progress", inProgress::get);
    }

    @Override
    public RequestExecutorProvider getRequestExecutorProvider() {
        // Grizzly can wait for the rest of a body only if the request has left the thread that read its headers.
        return request -> task -> {
            // Grizzly calls this again for each part of a body that it waited for. Gathering dispatches those to a
            // worker itself.
            if (request.getAttribute(COUNTED) != null) {
                task.run();
                return;
            }
            request.setAttribute(COUNTED, true);
            inProgress.incrementAndGet();
            connections.serving(request.getContext().getConnection(), true);
            try {
                if (draining) {
                    throw new RejectedExecutionException();
                }
                workers.execute(task);
            } catch (RejectedExecutionException full) {
                request.setAttribute(REJECTED, true);
                task.run();
            }
        };
    }

    @Override
    public void service(Request request, Response response) {
        Connection<?> connection = request.getContext().getConnection();
        InetAddress client = clientOf(request, connection);
        Exchange exchange = new Exchange(
                request,
                response,
                client,
                new Outcome(request, client, limits.logsEveryRequest(), metrics),
                owners,
                limits.slowClient());
        exchange.onEnd(() -> {
            connections.serving(connection, false);
            inProgress.decrementAndGet();
        });
        NIOInputStream body = request.getNIOInputStream();
        boolean whole = body.isFinished() || request.getContentLengthLong() > GATHERED_BYTES;
        try {
            admit(request, client, whole, exchange);
        } catch (HttpError refused) {
            response.suspend();
            exchange.refuse(refused);
            return;
        }
        if (whole) {
            response.suspend();
            exchange.serve(routes);
        } else {
            Gathering gathering = new Gathering(exchange, body);
            response.suspend(limits.slowClient().toMillis(), TimeUnit.MILLISECONDS, null, late -> gathering.timedOut());
            body.notifyAvailable(gathering, GATHERED_BYTES + 1);
        }
    }

    /** Turns new requests away, and waits for those in progress. */
    @Override
    public void close() {
        draining = true;
        long start = System.nanoTime();
        while (inProgress.get() > 0 && System.nanoTime() - start < LONGEST_DRAIN.toNanos()) {
            LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
        }
        workers.shutdown();
    }

    /**
     * When TLS is passed through, as it is after a PROXY header, the headers come from the client itself, so
     * X-Forwarded-For is not trusted.
     */
    private InetAddress clientOf(Request request, Connection<?> connection) {
        InetAddress peer = ((InetSocketAddress) connection.getPeerAddress()).getAddress();
        return ProxyProtocolFilter.clientOf(connection)
                .orElseGet(() -> proxying.passesTlsThrough()
                        ? peer
                        : limits.clientBehind(peer, request.getHeaders("X-Forwarded-For")));
    }

    private void admit(Request request, InetAddress client, boolean whole, Exchange exchange) {
        if (request.getAttribute(REJECTED) != null) {
            throw draining
                    ? new HttpError(
                            503, "the server is shutting down", Map.of("Retry-After", "5", "Connection", "close"))
                    : overloaded();
        }
        if (!limits.exempt().has(client)) {
            limits.rate().take(client);
        }
        if (!whole && (request.getContentLengthLong() < 0 || request.getContentLengthLong() > SMALL_BYTES)) {
            if (!largeBodies.tryAcquire()) {
                throw overloaded();
            }
            exchange.onEnd(largeBodies::release);
        }
    }

    private static HttpError overloaded() {
        return HttpError.unavailable("the server is overloaded; try again later");
    }

    /** Waits until the body is complete, or is larger than a caller without a token may send. */
    private final class Gathering implements ReadHandler {
        private final Exchange exchange;
        private final NIOInputStream body;
        private final AtomicBoolean over = new AtomicBoolean();

        Gathering(Exchange exchange, NIOInputStream body) {
            this.exchange = exchange;
            this.body = body;
        }

        @Override
        public void onDataAvailable() {
            if (body.readyData() > GATHERED_BYTES) {
                onAllDataRead();
            }
        }

        @Override
        public void onAllDataRead() {
            if (over.compareAndSet(false, true)) {
                try {
                    workers.execute(() -> exchange.serve(routes));
                } catch (RejectedExecutionException full) {
                    exchange.refuse(overloaded());
                }
            }
        }

        @Override
        public void onError(Throwable cause) {
            if (over.compareAndSet(false, true)) {
                exchange.failure(cause);
            }
        }

        /** Returns false, so that Grizzly does not resume the request itself. */
        boolean timedOut() {
            onError(new TimeoutException());
            return false;
        }
    }
}
