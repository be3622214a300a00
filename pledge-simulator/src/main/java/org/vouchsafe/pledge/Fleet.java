package org.vouchsafe.pledge;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Onboards many devices at once. */
public final class Fleet {
    private Fleet() {}

    /**
     * The results of a run.
     *
     * @param latencies the total time of each successful onboarding, shortest first
     * @param failures the number of failures for each cause
     */
    public record Report(Duration elapsed, List<Duration> latencies, Map<String, Integer> failures) {
        /**
         * The latency at a percentile of the successful onboardings, given as a fraction such as 0.99. Zero if none
         * succeeded.
         */
        public Duration percentile(double share) {
            if (share > 1) {
                throw new IllegalArgumentException(
                        "the percentile must be a fraction of at most 1, such as 0.99, not " + share);
            }
            return latencies.isEmpty()
                    ? Duration.ZERO
                    : latencies.get(Math.max(0, (int) Math.ceil(share * latencies.size()) - 1));
        }

        public double perSecond() {
            return latencies.size() * 1e9 / Math.max(1, elapsed.toNanos());
        }
    }

    /** Onboards the pledges concurrently, and runs {@code progress} each time one succeeds or fails. */
    public static Report onboard(URI registrar, List<Pledge> pledges, int concurrency, Runnable progress) {
        if (concurrency < 1) {
            throw new IllegalArgumentException("the concurrency has to be at least 1, not " + concurrency);
        }
        Queue<Duration> latencies = new ConcurrentLinkedQueue<>();
        Map<String, Integer> failures = new ConcurrentSkipListMap<>();
        ExecutorService threads = Executors.newFixedThreadPool(concurrency);
        long start = System.nanoTime();
        try {
            CompletableFuture.allOf(pledges.stream()
                            .map(pledge -> CompletableFuture.runAsync(
                                    () -> {
                                        long began = System.nanoTime();
                                        try {
                                            pledge.onboard(registrar);
                                            latencies.add(Duration.ofNanos(System.nanoTime() - began));
                                        } catch (OnboardingException e) {
                                            failures.merge(
                                                    requireNonNull(e.getMessage())
                                                            .replace(pledge.serialNumber(), "<serial>"),
                                                    1,
                                                    Integer::sum);
                                        }
                                        progress.run();
                                    },
                                    threads))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } finally {
            threads.shutdown();
        }
        return new Report(
                Duration.ofNanos(System.nanoTime() - start),
                latencies.stream().sorted().toList(),
                Collections.unmodifiableMap(failures));
    }
}
