package org.vouchsafe.cli.doctor;

import java.util.function.Supplier;

/** Computes a value at most once, and repeats a failure without trying again: repeating a wrong PIN would lock an HSM. */
final class Once<T> implements Supplier<T> {
    private Supplier<T> next;

    Once(Supplier<T> source) {
        next = () -> {
            try {
                T value = source.get();
                next = () -> value;
                return value;
            } catch (RuntimeException e) {
                next = () -> {
                    throw e;
                };
                throw e;
            }
        };
    }

    @Override
    public T get() {
        return next.get();
    }
}
