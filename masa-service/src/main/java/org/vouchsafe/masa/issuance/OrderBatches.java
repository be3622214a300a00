package org.vouchsafe.masa.issuance;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/**
 * Splits an order into batches. A whole batch is signed before waiting for its first voucher, so that the vouchers
 * share their fsyncs. They then stay in memory until the client has read them, so only a few orders at a time get large
 * batches.
 */
final class OrderBatches {
    private static final int LARGE = 256;
    private static final int SMALL = 8;
    private static final int LARGE_AT_ONCE = 2;

    private final Semaphore large = new Semaphore(LARGE_AT_ONCE);

    /** The stream has to be closed, unless it is read to its end or not at all. */
    <T> Stream<List<T>> of(List<T> devices) {
        Cursor<T> cursor = new Cursor<>(devices);
        return Stream.generate(cursor::next)
                .takeWhile(batch -> !batch.isEmpty())
                .onClose(cursor::release);
    }

    private final class Cursor<T> {
        private final List<T> devices;
        private int position;
        private boolean holdsPermit;

        Cursor(List<T> devices) {
            this.devices = devices;
        }

        synchronized List<T> next() {
            release();
            int left = devices.size() - position;
            holdsPermit = left > SMALL && large.tryAcquire();
            int from = position;
            position += Math.min(left, holdsPermit ? LARGE : SMALL);
            return devices.subList(from, position);
        }

        synchronized void release() {
            if (holdsPermit) {
                holdsPermit = false;
                large.release();
            }
        }
    }
}
