package org.vouchsafe.server.http;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.glassfish.grizzly.ReadHandler;
import org.glassfish.grizzly.http.io.NIOInputStream;
import org.glassfish.grizzly.http.server.HttpHandler;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.RequestExecutorProvider;
import org.glassfish.grizzly.http.server.Response;
import org.vouchsafe.server.Threads;

/**
 * Stands between the sockets and Jersey. A body is gathered without a thread, so that a slow client holds no worker;
 * the request then waits in a bounded queue.
 */
final class Intake extends HttpHandler implements AutoCloseable {
    private static final int WORKERS = 128;
    private static final int QUEUE = 512;
    /** Only callers with a token may send more, and the rest of theirs is read as it is needed. */
    private static final int GATHERED_BYTES = 256 * 1024;

    private static final int GATHER_SECONDS = 15;
    private static final Duration LONGEST_DRAIN = Duration.ofSeconds(25);
    private static final String SHED = Intake.class.getName();

    private final Routes routes;
    private final ThreadPoolExecutor workers = Threads.pool("https-worker", WORKERS, QUEUE);

    private final AtomicInteger inProgress = new AtomicInteger();
    private volatile boolean draining;

    Intake(Routes routes) {
        this.routes = routes;
        // A serial number in a path may hold a slash.
        setAllowEncodedSlash(true);
    }

    @Override
    public RequestExecutorProvider getRequestExecutorProvider() {
        // Grizzly can wait for the rest of a body only if the request has left the thread that read its head.
        return request -> task -> {
            try {
                workers.execute(task);
            } catch (RejectedExecutionException full) {
                request.setAttribute(SHED, true);
                task.run();
            }
        };
    }

    @Override
    public void service(Request request, Response response) {
        inProgress.incrementAndGet();
        Exchange exchange = new Exchange(request, response, inProgress::decrementAndGet);
        NIOInputStream body = request.getNIOInputStream();
        if (draining) {
            response.suspend();
            exchange.refuse(new HttpError(
                    503, "the server is shutting down", Map.of("Retry-After", "5", "Connection", "close")));
        } else if (request.getAttribute(SHED) != null) {
            response.suspend();
            exchange.refuse(overloaded());
        } else if (body.isFinished() || request.getContentLengthLong() > GATHERED_BYTES) {
            response.suspend();
            exchange.serve(routes);
        } else {
            Gathering gathering = new Gathering(exchange, body);
            response.suspend(GATHER_SECONDS, TimeUnit.SECONDS, null, late -> gathering.timedOut());
            body.notifyAvailable(gathering, GATHERED_BYTES + 1);
        }
    }

    /** Turns new requests away, and waits for those in progress. */
    @Override
    public void close() {
        draining = true;
        long deadline = System.nanoTime() + LONGEST_DRAIN.toNanos();
        while (inProgress.get() > 0 && System.nanoTime() < deadline) {
            LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
        }
        workers.shutdown();
    }

    private void dispatch(Exchange exchange) {
        try {
            workers.execute(() -> exchange.serve(routes));
        } catch (RejectedExecutionException full) {
            exchange.refuse(overloaded());
        }
    }

    private static HttpError overloaded() {
        return HttpError.unavailable("the server is overloaded; try again later");
    }

    /** Waits for a body, or for more of it than anyone without a token may send. */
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
                dispatch(exchange);
            }
        }

        @Override
        public void onError(Throwable cause) {
            if (over.compareAndSet(false, true)) {
                exchange.failure(cause);
            }
        }

        /** Gives false, so that Grizzly leaves the request to us. */
        boolean timedOut() {
            onError(new TimeoutException());
            return false;
        }
    }
}
