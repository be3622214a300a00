package org.vouchsafe.registrar.coaps;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.eclipse.californium.core.coap.CoAP.ResponseCode;
import org.eclipse.californium.core.coap.Request;
import org.eclipse.californium.core.coap.Response;
import org.eclipse.californium.core.network.CoapEndpoint;
import org.eclipse.californium.core.network.Exchange;
import org.eclipse.californium.core.server.MessageDeliverer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.coap.Discovery;
import org.vouchsafe.coap.Dtls;
import org.vouchsafe.crypto.UnavailableException;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.registrar.manufacturer.PledgeRejectedException;
import org.vouchsafe.registrar.onboarding.OnboardingServices;
import org.vouchsafe.server.Metrics;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.server.http.Endpoint;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Limits;
import org.vouchsafe.server.node.Node;
import org.vouchsafe.server.store.StoreException;

/** The DTLS listener. It hands requests to worker threads and converts the results to CoAP responses. */
public final class CoapsServer {
    private static final Logger LOG = LoggerFactory.getLogger(CoapsServer.class);
    /** Less than a client waits before it repeats a request (RFC 7252 section 4.8). */
    private static final Duration PIGGYBACK_WITHIN = Duration.ofSeconds(1);

    private static final int RETRY_SECONDS = 5;
    private static final int MAX_REASON = 160;
    private static final int MAX_PEERS = 2000;

    private final CoapsResources resources;
    private final Limits limits;
    private final Metrics metrics;
    private final CoapEndpoint endpoint;
    private final ExecutorService workers = Threads.pool("coaps-worker", 32, 512);

    /** Starts listening on the node's host address. It stops when the node's data directory is closed. */
    public CoapsServer(CoapsSettings settings, Node node, OnboardingServices services) {
        Endpoint address = new Endpoint(node.endpoint().host(), settings.port().orElseThrow());
        resources = new CoapsResources(services, settings.enrollFormat());
        limits = node.limits();
        metrics = node.metrics();
        endpoint = Dtls.server(new InetSocketAddress(address.host(), address.port()), node::tls, MAX_PEERS);
        endpoint.setMessageDeliverer(new Deliverer());
        node.home().onClose(this::close);
        try {
            endpoint.start();
        } catch (IOException e) {
            throw cannotListen(address, "--coaps-port", e);
        }
        settings.discoveryPort().map(port -> new Endpoint(address.host(), port)).ifPresent(discovery -> {
            try {
                node.home()
                        .onClose(
                                new Discovery(
                                        new InetSocketAddress(discovery.host(), discovery.port()),
                                        settings.link(),
                                        port())::close);
            } catch (IOException e) {
                throw cannotListen(discovery, "coaps.discovery-port", e);
            }
        });
    }

    public int port() {
        return endpoint.getAddress().getPort();
    }

    private static StartupException cannotListen(Endpoint address, String setting, IOException cause) {
        return new StartupException(
                "cannot listen on UDP " + address + ": " + cause.getMessage() + ". Choose another port with " + setting,
                cause);
    }

    private void close() {
        Threads.finish(workers);
        endpoint.destroy();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes go to the pledge.
    private void serve(Exchange exchange) {
        Request request = exchange.getRequest();
        CompletableFuture<Response> reply;
        try {
            InetAddress client = request.getSourceContext().getPeerAddress().getAddress();
            if (!limits.exempt().has(client)) {
                limits.rate().take(client);
            }
            reply = CompletableFuture.supplyAsync(() -> request, workers).thenCompose(resources::answer);
        } catch (HttpError | RejectedExecutionException refused) {
            reply = CompletableFuture.failedFuture(refused);
        }
        // If the response is not ready in time, send an empty ACK, which tells the pledge to expect a separate
        // response.
        CompletableFuture.delayedExecutor(PIGGYBACK_WITHIN.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> exchange.execute(() -> {
                    if (exchange.getResponse() == null) {
                        exchange.sendAccept();
                    }
                }));
        reply.exceptionally(CoapsServer::refusal).thenAccept(response -> {
            metrics.count("coaps.requests", "code", response.getCode().toString());
            exchange.execute(() -> exchange.sendResponse(response));
        });
    }

    /**
     * Each HTTP status maps to the CoAP code with the same digits (cBRSKI section 6.6). "Retry later" is 5.03 with
     * Max-Age.
     */
    private static Response refusal(Throwable failure) {
        Throwable thrown =
                failure instanceof CompletionException && failure.getCause() != null ? failure.getCause() : failure;
        if (thrown instanceof PledgeRejectedException rejection) {
            return error(rejection.invitesRetry() ? 503 : rejection.kind().status(), rejection.reason());
        } else if (thrown instanceof HttpError error) {
            return error(error.status(), error.reason());
        } else if (thrown instanceof MalformedException) {
            return error(400, requireNonNull(thrown.getMessage()));
        } else if (thrown instanceof RejectedExecutionException) {
            return error(503, "the server is overloaded");
        }
        LOG.error("a request failed", thrown);
        return thrown instanceof StoreException || thrown instanceof UnavailableException
                ? error(503, "try again later")
                : error(500, "internal server error");
    }

    private static Response error(int status, String reason) {
        Response response = new Response(ResponseCode.valueOf(((status / 100) << 5) | (status % 100)));
        response.setPayload(SafeText.of(reason.substring(0, Math.min(reason.length(), MAX_REASON))));
        if (status == 503 || status == 429) {
            response.getOptions().setMaxAge(RETRY_SECONDS);
        }
        return response;
    }

    private final class Deliverer implements MessageDeliverer {
        @Override
        public void deliverRequest(Exchange exchange) {
            serve(exchange);
        }

        @Override
        public void deliverResponse(Exchange exchange, Response response) {
            // A server sends no requests.
        }
    }
}
