package org.vouchsafe.cli.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.Tls;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Threads;
import org.vouchsafe.crypto.internal.WebClient;

/** Sends requests over several connections, each as fast as it is answered. */
final class Load implements AutoCloseable {
    private static final int VERIFY_EVERY = 100;

    private final List<Wire> wires;
    private final List<Cert> voucherAnchors;
    private final ExecutorService threads;

    /**
     * How a batch went.
     *
     * @param latencies in nanoseconds, of the requests that got a voucher
     */
    record Result(long nanos, List<Long> latencies, int verified, Map<String, Integer> failures) {
        static final Result NONE = new Result(0, List.of(), 0, Map.of());

        Result plus(Result more) {
            Map<String, Integer> both = new TreeMap<>(failures);
            more.failures.forEach((cause, count) -> both.merge(cause, count, Integer::sum));
            return new Result(
                    nanos + more.nanos,
                    Stream.concat(latencies.stream(), more.latencies.stream())
                            .sorted()
                            .toList(),
                    verified + more.verified,
                    both);
        }

        double perSecond() {
            return latencies.size() * 1e9 / Math.max(1, nanos);
        }

        double millisAt(double share) {
            return latencies.isEmpty() ? 0 : latencies.get((int) Math.ceil(share * latencies.size()) - 1) / 1e6;
        }
    }

    /** The server's chain must lead to a trust anchor. Its host name is not checked, since nothing secret is sent. */
    Load(
            URI endpoint,
            String mediaType,
            Workload workload,
            int connections,
            boolean newConnections,
            List<Cert> anchors,
            List<Cert> voucherAnchors) {
        this.voucherAnchors = voucherAnchors;
        wires = IntStream.range(0, connections)
                .mapToObj(i -> new Wire(
                        Tls.trusting(anchors, Optional.of(workload.registrar(i))), endpoint, mediaType, newConnections))
                .toList();
        threads = Executors.newFixedThreadPool(connections, Threads.named("load"));
    }

    Result run(List<Workload.Sample> samples) {
        AtomicInteger next = new AtomicInteger();
        Queue<Long> latencies = new ConcurrentLinkedQueue<>();
        Map<Integer, Bytes> kept = new ConcurrentHashMap<>();
        Map<String, Integer> failures = new ConcurrentHashMap<>();
        long start = System.nanoTime();
        wires.stream()
                .map(wire -> CompletableFuture.runAsync(
                        () -> {
                            // Stop after 100 consecutive failures, in case the server is unreachable.
                            for (int i = next.getAndIncrement(), failed = 0;
                                    i < samples.size() && failed < 100;
                                    i = next.getAndIncrement()) {
                                long sent = System.nanoTime();
                                Optional<Bytes> voucher = ask(wire, samples.get(i), failures);
                                failed = voucher.isPresent() ? 0 : failed + 1;
                                voucher.ifPresent(got -> latencies.add(System.nanoTime() - sent));
                                if (voucher.isPresent() && i % VERIFY_EVERY == 0) {
                                    kept.put(i, voucher.get());
                                }
                            }
                        },
                        threads))
                .toList()
                .forEach(Threads::await);
        long nanos = System.nanoTime() - start;
        kept.forEach((index, voucher) -> Workload.verify(samples.get(index), voucher, voucherAnchors));
        return new Result(nanos, List.copyOf(latencies), kept.size(), failures);
    }

    @Override
    public void close() {
        threads.shutdown();
        wires.forEach(Wire::close);
    }

    private static Optional<Bytes> ask(Wire wire, Workload.Sample sample, Map<String, Integer> failures) {
        String cause;
        try {
            Wire.Answer answer = wire.post(sample.body().toArray());
            if (answer.status() == 200) {
                return Optional.of(answer.body());
            }
            cause = answer.status() + " "
                    + SafeText.quoted(
                            new String(answer.body().toArray(), UTF_8).strip().replace(sample.serial(), "<serial>"));
        } catch (IOException e) {
            wire.close();
            cause = WebClient.reason(e);
        }
        failures.merge(cause, 1, Integer::sum);
        return Optional.empty();
    }
}
