package org.vouchsafe.server.revocation;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.vouchsafe.crypto.UnavailableException;

/**
 * Limits the resources that owners' slow or large revocation sources can use, and shares them evenly. A "place" is a
 * worker that is waiting or loading. An owner may use all free places, but loses them to owners who have fewer. A
 * "turn" is permission to load one CRL or OCSP response. An owner has one turn at a time, and then goes to the back of
 * the queue.
 */
final class Bulkhead {
    private final int places;
    private final int turns;
    private final List<Place> waiting = new ArrayList<>();
    private final Set<String> loading = new HashSet<>();

    /** Compared by identity. */
    private static final class Place {
        final String owner;

        Place(String owner) {
            this.owner = owner;
        }
    }

    Bulkhead(int places, int turns) {
        this.places = places;
        this.turns = turns;
    }

    /**
     * Loads in the owner's turn, unless another request loads the same data first. The wait is bounded, because each
     * load has a time limit.
     *
     * @throws UnavailableException if there is no place. No source has failed, so {@code on-failure} does not apply
     */
    void inTurn(String owner, BooleanSupplier needed, Runnable load) {
        if (awaitTurn(new Place(owner), needed)) {
            try {
                load.run();
            } finally {
                endTurn(owner);
            }
        }
    }

    private synchronized boolean awaitTurn(Place place, BooleanSupplier needed) {
        if (waiting.size() + loading.size() >= places) {
            makeRoomFor(place.owner);
        }
        waiting.add(place);
        try {
            while (needed.getAsBoolean()) {
                if (!waiting.contains(place)) {
                    throw full();
                } else if (isNext(place)) {
                    loading.add(place.owner);
                    return true;
                }
                wait();
            }
            return false;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UnavailableException("the wait for revocation status was interrupted; try again later", e);
        } finally {
            waiting.remove(place);
            notifyAll();
        }
    }

    /**
     * Rejects the newest request of the owner who has the most places, if that owner is left with at least as many as
     * the new request's owner.
     */
    private void makeRoomFor(String owner) {
        Map<String, Integer> held = new HashMap<>();
        loading.forEach(each -> held.put(each, 1));
        waiting.forEach(each -> held.merge(each.owner, 1, Integer::sum));
        int most = held.getOrDefault(owner, 0) + 1;
        int displaced = -1;
        for (int i = waiting.size() - 1; i >= 0; i--) {
            int count = held.getOrDefault(waiting.get(i).owner, 0);
            if (count > most) {
                most = count;
                displaced = i;
            }
        }
        if (displaced < 0) {
            throw full();
        }
        waiting.remove(displaced);
        notifyAll();
    }

    private boolean isNext(Place place) {
        return loading.size() < turns
                && waiting.stream()
                        .filter(each -> !loading.contains(each.owner))
                        .limit(1)
                        .anyMatch(place::equals);
    }

    private synchronized void endTurn(String owner) {
        loading.remove(owner);
        List<Place> own =
                waiting.stream().filter(each -> each.owner.equals(owner)).toList();
        waiting.removeAll(own);
        waiting.addAll(own);
        notifyAll();
    }

    private static UnavailableException full() {
        return new UnavailableException("too many requests are waiting for revocation status; try again later");
    }
}
