package org.vouchsafe.server.revocation;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * A cache that keeps each owner's entries separate, within one memory limit. When it is full, it evicts the least
 * recently used entry of the owner who uses the most memory. So an owner who uses no more than an equal share never
 * loses an entry.
 */
final class FairCache<K, V> {
    private final long maxBytes;
    private final Map<String, Share<K, V>> shares = new HashMap<>();
    private long bytes;

    private record Entry<V>(V value, long bytes) {}

    private static final class Share<K, V> {
        final Map<K, Entry<V>> byLastUse = new LinkedHashMap<>(4, 0.75f, true);
        long bytes;
    }

    FairCache(long maxBytes) {
        this.maxBytes = maxBytes;
    }

    synchronized Optional<V> get(String owner, K key) {
        return Optional.ofNullable(shares.get(owner))
                .map(share -> share.byLastUse.get(key))
                .map(Entry::value);
    }

    /** Returns the cached value, or else caches and returns the offered one. */
    synchronized V getOrPut(String owner, K key, V offered, long size) {
        Optional<V> known = get(owner, key);
        if (known.isPresent()) {
            return known.get();
        }
        put(owner, key, offered, size);
        return offered;
    }

    synchronized void put(String owner, K key, V value, long size) {
        Share<K, V> share = shares.computeIfAbsent(owner, absent -> new Share<>());
        Entry<V> replaced = share.byLastUse.put(key, new Entry<>(value, size));
        count(share, replaced == null ? size : size - replaced.bytes);
        while (bytes > maxBytes) {
            evict();
        }
    }

    private void evict() {
        Map.Entry<String, Share<K, V>> largest =
                Collections.max(shares.entrySet(), Comparator.comparingLong(each -> each.getValue().bytes));
        Share<K, V> share = largest.getValue();
        Iterator<Entry<V>> oldestFirst = share.byLastUse.values().iterator();
        count(share, -oldestFirst.next().bytes);
        oldestFirst.remove();
        if (share.byLastUse.isEmpty()) {
            shares.remove(largest.getKey());
        }
    }

    private void count(Share<K, V> share, long change) {
        share.bytes += change;
        bytes += change;
    }
}
