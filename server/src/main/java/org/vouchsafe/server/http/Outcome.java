package org.vouchsafe.server.http;

import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.glassfish.grizzly.http.server.Request;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.Metrics;

/** Counts and logs how one request ended. Neither its query, nor a header, nor its body is ever logged. */
final class Outcome {
    private static final Logger LOG = LoggerFactory.getLogger(Outcome.class);
    private static final Set<String> OPERATIONS = Set.of(
            "requestvoucher",
            "requestauditlog",
            "voucher_status",
            "enrollstatus",
            "requestenroll",
            "wrappedcacerts",
            "cacerts",
            "csrattrs",
            "simpleenroll",
            "simplereenroll",
            "crl");
    private static final Set<String> AREAS =
            Set.of("api", "console", "restconf", "log", "healthz", "readyz", "metrics", "crl", "ocsp");

    private final String id =
            HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    private final long start = System.nanoTime();
    private final String method;
    private final String path;
    private final InetAddress client;
    private final boolean always;
    private final Metrics metrics;

    Outcome(Request request, InetAddress client, boolean always, Metrics metrics) {
        method = request.getMethod().getMethodString();
        path = request.getRequestURI();
        this.client = client;
        this.always = always;
        this.metrics = metrics;
    }

    /** For the response's X-Request-Id, and for every line that is logged meanwhile. */
    String id() {
        return id;
    }

    void record(int status, String reason) {
        long nanos = System.nanoTime() - start;
        metrics.time("http.requests", nanos, "route", route(), "status", String.valueOf(status));
        // Rate-limited requests are counted but not logged, so that they cannot flood the log.
        if (always || (status >= 400 && status != 429)) {
            try (MDC.MDCCloseable scope = MDC.putCloseable("request-id", id)) {
                LOG.info(
                        "{} {} {}: {} in {} ms {}",
                        client.getHostAddress(),
                        SafeText.quoted(method),
                        SafeText.quoted(path),
                        status,
                        nanos / 1_000_000,
                        reason);
            }
        }
    }

    private String route() {
        String last = path.substring(path.lastIndexOf('/') + 1);
        if (path.startsWith("/.well-known/") && OPERATIONS.contains(last)) {
            return last;
        }
        String[] parts = path.split("/", 3);
        return parts.length > 1 && AREAS.contains(parts[1]) ? parts[1] : "other";
    }
}
