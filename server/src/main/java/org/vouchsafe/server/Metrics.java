package org.vouchsafe.server;

import static java.util.Map.entry;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A server's metrics. All label values come from our own code, so no client can increase the number of time series. */
public final class Metrics {
    private static final Duration[] BUCKETS = LongStream.of(5, 10, 25, 50, 100, 250, 1000, 5000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    /** What Prometheus shows as each metric's help. */
    private static final Map<String, String> HELP = Map.ofEntries(
            entry("backup.age.seconds", "Seconds since the newest scheduled backup was created."),
            entry("certificate.expiry.seconds", "Seconds until the first certificate in a key's chain expires."),
            entry("coaps.requests", "CoAPS requests answered, by response code."),
            entry("heap.used.bytes", "Bytes of the Java heap in use, uncollected garbage included."),
            entry("http.connections", "Open HTTPS connections."),
            entry("http.in.progress", "HTTPS requests that are queued or being served."),
            entry("http.requests", "Seconds taken to answer HTTPS requests, by route and status."),
            entry("incidents.open", "Incidents that are not cleared, by category."),
            entry(
                    "log.broken",
                    "1 if the audit log in the database is inconsistent"
                            + " with its last signed checkpoint, otherwise 0."),
            entry("ovgs.calls", "OVGS calls answered, by RPC and gRPC status."),
            entry("pledges", "Pledges that the registrar knows, by state."),
            entry("refusals", "Vouchers refused since this process started, by the check that failed."),
            entry("vouchers", "Vouchers issued since this process started, by format and assertion."));

    private final Map<List<String>, Counter> counters = new ConcurrentHashMap<>();
    private final Map<List<String>, Timer> timers = new ConcurrentHashMap<>();
    private final Queue<Consumer<MeterRegistry>> gauges = new ConcurrentLinkedQueue<>();

    private @Nullable PrometheusMeterRegistry registry;

    /**
     * Increments a counter. The name is dot-separated and has an entry in {@link #HELP}. The labels are alternating
     * names and values.
     */
    public void count(String name, String... labels) {
        counters.computeIfAbsent(
                        key(name, labels),
                        absent -> Counter.builder("vouchsafe." + name)
                                .description(HELP.get(name))
                                .tags(labels)
                                .register(registry()))
                .increment();
    }

    public void time(String name, long nanos, String... labels) {
        timers.computeIfAbsent(
                        key(name, labels),
                        absent -> Timer.builder("vouchsafe." + name)
                                .description(HELP.get(name))
                                .tags(labels)
                                .serviceLevelObjectives(BUCKETS)
                                .register(registry()))
                .record(nanos, TimeUnit.NANOSECONDS);
    }

    public void gauge(String name, Supplier<Number> value, String... labels) {
        gauges.add(meters -> Gauge.builder("vouchsafe." + name, value)
                .description(HELP.get(name))
                .tags(labels)
                .register(meters));
    }

    /** The sum, over all labels, of what {@link #count} has counted since the start. */
    public long total(String name) {
        return (long) counters.entrySet().stream()
                .filter(each -> each.getKey().get(0).equals(name))
                .mapToDouble(each -> each.getValue().count())
                .sum();
    }

    /** In Prometheus's text format. */
    public String scrape() {
        for (Consumer<MeterRegistry> gauge = gauges.poll(); gauge != null; gauge = gauges.poll()) {
            gauge.accept(registry());
        }
        return registry().scrape();
    }

    /** Created on first use, because the registry is slow to load and many commands record no metrics. */
    private synchronized PrometheusMeterRegistry registry() {
        if (registry == null) {
            registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        }
        return registry;
    }

    private static List<String> key(String name, String[] labels) {
        List<String> key = new ArrayList<>(labels.length + 1);
        key.add(name);
        Collections.addAll(key, labels);
        return key;
    }
}
