package org.vouchsafe.testing;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Several threads that repeat one call until the crowd is closed, and what came of each call. */
public final class Crowd<T> implements AutoCloseable {
    private final Queue<T> results = new ConcurrentLinkedQueue<>();
    private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
    private final List<Thread> threads;
    private volatile boolean closed;

    public Crowd(int size, Supplier<T> call) {
        threads = Stream.generate(() -> new Thread(() -> repeat(call)))
                .limit(size)
                .toList();
        threads.forEach(Thread::start);
    }

    public List<T> results() {
        return List.copyOf(results);
    }

    public List<Throwable> failures() {
        return List.copyOf(failures);
    }

    /** Waits until so many more calls have given a result. */
    public void awaitMore(int count) {
        int goal = results.size() + count;
        Eventually.holds("more calls succeeded", () -> results.size() >= goal);
    }

    /** Lets the calls in progress end. */
    @Override
    public void close() {
        closed = true;
        Eventually.holds("every call ended", () -> threads.stream().noneMatch(Thread::isAlive));
    }

    private void repeat(Supplier<T> call) {
        while (!closed) {
            try {
                results.add(call.get());
            } catch (RuntimeException | AssertionError e) {
                failures.add(e);
                LockSupport.parkNanos(20_000_000);
            }
        }
    }
}
