package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import javax.jmdns.JmDNS;
import javax.jmdns.ServiceInfo;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.voucher.Artifact;
import org.vouchsafe.voucher.Format;
import org.vouchsafe.voucher.prm.Signed;

/**
 * A pledge in responder mode (BRSKI-PRM) that is waiting for a registrar-agent. It uses plain HTTP, and relies on the
 * signatures of the exchanged objects.
 */
public final class Listening implements AutoCloseable {
    private static final String PREFIX = "/.well-known/brski/";
    private static final String JSON = "application/json";
    private static final String VOUCHER = Format.JWS.mediaType();

    private final String serial;
    private final HttpServer server;
    private final ExecutorService threads = Executors.newFixedThreadPool(4);
    private final CompletableFuture<Enrolled> enrolled = new CompletableFuture<>();
    private final Map<String, Route> routes;
    private final Queue<JmDNS> announcers = new ConcurrentLinkedQueue<>();

    private record Route(String takes, String gives, UnaryOperator<Bytes> work) {}

    private record Answer(int status, String type, Bytes body) {
        static Answer refusal(int status, String reason) {
            return new Answer(status, "text/plain; charset=utf-8", Bytes.utf8(SafeText.of(reason) + "\n"));
        }
    }

    Listening(Profile profile, InetSocketAddress address) {
        serial = profile.serial();
        Responder pledge = new Responder(profile, enrolled::complete);
        routes = Map.of(
                "tpvr", new Route(JSON, VOUCHER, pledge::voucherRequest),
                "tper", new Route(JSON, Signed.MEDIA_TYPE, pledge::enrollRequest),
                "svr", new Route(VOUCHER, Signed.MEDIA_TYPE, pledge::takeVoucher),
                "scac",
                        new Route(Signed.MEDIA_TYPE, "", body -> {
                            pledge.takeCaCertificates(body);
                            return Bytes.EMPTY;
                        }),
                "ser", new Route("application/pkcs7-mime", Signed.MEDIA_TYPE, pledge::takeLdevid),
                "qps", new Route(Signed.MEDIA_TYPE, Signed.MEDIA_TYPE, pledge::answerQuery));
        try {
            server = HttpServer.create(address, 0);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot listen on " + address + ": " + e.getMessage(), e);
        }
        server.setExecutor(threads);
        server.createContext("/", this::serve);
        server.start();
    }

    public URI url() {
        InetSocketAddress address = server.getAddress();
        String host = address.getAddress().getHostAddress();
        return URI.create("http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort());
    }

    /** Completes when an agent has enrolled the pledge in a domain. */
    public CompletableFuture<Enrolled> enrolled() {
        return enrolled.copy();
    }

    /** Announces the pledge with DNS-SD, under its serial number, on the network link of its listening address. */
    public void announce() {
        try {
            JmDNS dns = JmDNS.create(
                    server.getAddress().getAddress(),
                    "pledge-" + Bytes.utf8(serial).sha256().slice(0, 4).hex());
            announcers.add(dns);
            dns.registerService(ServiceInfo.create(
                    "_brski-pledge._tcp.local.", serial, server.getAddress().getPort(), ""));
        } catch (IOException e) {
            throw new UncheckedIOException("cannot announce by DNS-SD: " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdown();
        for (JmDNS dns = announcers.poll(); dns != null; dns = announcers.poll()) {
            try {
                dns.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            Answer answer = answer(exchange);
            if (answer.body.length() > 0) {
                exchange.getResponseHeaders().set("Content-Type", answer.type);
            }
            exchange.sendResponseHeaders(answer.status, answer.body.length() == 0 ? -1 : answer.body.length());
            exchange.getResponseBody().write(answer.body.toArray());
        }
    }

    private Answer answer(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getRawPath();
        Route route = path.startsWith(PREFIX) ? routes.get(path.substring(PREFIX.length())) : null;
        if (route == null || !exchange.getRequestMethod().equals("POST")) {
            return Answer.refusal(
                    route == null ? 404 : 405, "only POST is supported, at " + PREFIX + new TreeSet<>(routes.keySet()));
        } else if (!header(exchange, "Content-Type").startsWith(route.takes)) {
            return Answer.refusal(415, "Content-Type has to be " + route.takes);
        } else if (!accepts(header(exchange, "Accept"), route)) {
            return Answer.refusal(406, "Accept has to allow " + route.gives);
        }
        byte[] body = exchange.getRequestBody().readNBytes(Artifact.MAX_BYTES + 1);
        try {
            return body.length > Artifact.MAX_BYTES
                    ? Answer.refusal(413, "the body is larger than " + Artifact.MAX_BYTES / 1024 + " KiB")
                    : new Answer(200, route.gives, route.work.apply(Bytes.of(body)));
        } catch (MalformedException | VerificationException e) {
            return Answer.refusal(e instanceof MalformedException ? 400 : 403, requireNonNull(e.getMessage()));
        }
    }

    /**
     * The draft has the agent ask for the voucher media type even where the response is another kind of JWS, so that
     * type is always accepted.
     */
    private static boolean accepts(String accept, Route route) {
        return accept.isEmpty() || accept.contains("/*") || accept.contains(route.gives) || accept.contains(VOUCHER);
    }

    private static String header(HttpExchange exchange, String name) {
        return requireNonNullElse(exchange.getRequestHeaders().getFirst(name), "")
                .toLowerCase(Locale.ROOT);
    }
}
