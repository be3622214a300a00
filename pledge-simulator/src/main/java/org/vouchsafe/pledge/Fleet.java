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
     * How it went.
     *
     * @param latencies of the whole onboardings that succeeded, shortest first
     * @param failures how many ended for each cause
     */
    public record Report(Duration elapsed, List<Duration> latencies, Map<String, Integer> failures) {
        /** The latency that this share of the successes kept within; zero if there were none. */
        public Duration percentile(double share) {
            if (share > 1) {
                throw new IllegalArgumentException("a share is at most 1, as in 0.99, and not " + share);
            }
            return latencies.isEmpty()
                    ? Duration.ZERO
                    : latencies.get(Math.max(0, (int) Math.ceil(share * latencies.size()) - 1));
        }

        public double perSecond() {
            return latencies.size() * 1e9 / Math.max(1, elapsed.toNanos());
        }
    }

    /** Runs {@code progress} whenever a device has ended, one way or the other. */
    public static Report onboard(URI registrar, List<Pledge> pledges, int concurrency, Runnable progress) {
        if (concurrency < 1) {
            throw new IllegalArgumentException("the concurrency has to be at least 1, and not " + concurrency);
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
