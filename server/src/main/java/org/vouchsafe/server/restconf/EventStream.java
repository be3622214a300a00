package org.vouchsafe.server.restconf;

import static java.util.stream.Collectors.groupingBy;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.vouchsafe.server.BackgroundTasks;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.api.Gate;
import org.vouchsafe.server.http.HttpError;
import org.vouchsafe.server.http.Incoming;
import org.vouchsafe.server.http.YangEncoding;
import org.vouchsafe.server.incident.IncidentChange;
import org.vouchsafe.server.incident.Incidents;
import org.vouchsafe.server.json.JsonMembers;
import org.vouchsafe.server.store.StoreException;

/**
 * Sends events to all subscribers from one task, which starts with the first subscriber. The task polls the database,
 * so changes on other nodes are delivered like local ones.
 */
final class EventStream {
    private static final int SUBSCRIBERS = 32;
    private static final int FOR_ONE_TOKEN = 8;
    private static final Duration PERIOD = Duration.ofMillis(250);
    private static final String SHUTTING_DOWN = "the server is shutting down";

    private final Gate gate;
    private final Incidents incidents;
    private final IncidentTree tree;
    private final Library library;
    private final YangXml xml;
    private final BackgroundTasks tasks;
    private final InstantSource clock;
    private final Map<Incoming, String> places = new HashMap<>();
    private final Map<Incoming, Subscriber> subscribers = new ConcurrentHashMap<>();
    private boolean started;
    private boolean closed;

    EventStream(
            Gate gate, Incidents incidents, Library library, YangXml xml, BackgroundTasks tasks, InstantSource clock) {
        this.gate = gate;
        this.incidents = incidents;
        this.library = library;
        this.xml = xml;
        this.tasks = tasks;
        this.clock = clock;
        tree = new IncidentTree(incidents);
    }

    /** Turns the response into a stream of all events from now on. Throws 409 if there are too many subscribers. */
    void subscribe(Incoming request, YangEncoding encoding) {
        String token = Gate.bearerToken(request);
        long change = incidents.latestChange();
        String contentId = library.contentId();
        takePlace(request, token);
        request.onEnd(() -> leave(request));
        request.keepOpen(reply -> join(request, new Subscriber(token, encoding, reply, change, contentId)));
    }

    /** To be called before the listener is closed. */
    void close() {
        synchronized (this) {
            closed = true;
        }
        subscribers.values().forEach(each -> each.end(SHUTTING_DOWN));
    }

    private synchronized void takePlace(Incoming request, String token) {
        if (closed) {
            throw HttpError.unavailable(SHUTTING_DOWN);
        } else if (places.size() >= SUBSCRIBERS || Collections.frequency(places.values(), token) >= FOR_ONE_TOKEN) {
            throw new HttpError(
                    409,
                    "too many subscriptions: a node allows " + SUBSCRIBERS + " in total, and " + FOR_ONE_TOKEN
                            + " per token. Close one first",
                    Map.of("Retry-After", "10"));
        }
        if (!started) {
            tasks.every(PERIOD, "send notifications", this::feed);
            started = true;
        }
        places.put(request, token);
    }

    private void join(Incoming request, Subscriber subscriber) {
        synchronized (this) {
            if (!closed && places.containsKey(request)) {
                subscribers.put(request, subscriber);
                return;
            }
        }
        subscriber.end(SHUTTING_DOWN);
    }

    private synchronized void leave(Incoming request) {
        places.remove(request);
        subscribers.remove(request);
    }

    private void feed() {
        List<Subscriber> present = List.copyOf(subscribers.values());
        try {
            if (!present.isEmpty()) {
                feed(present);
            }
        } catch (RuntimeException e) {
            // Without the database, no subscriber's token can be verified.
            String reason = e instanceof StoreException ? "the database is unavailable" : "internal server error";
            present.forEach(each -> each.end(reason));
            throw e;
        }
    }

    /** Tokens are checked after the changes are read, so nothing that followed a revocation is ever sent. */
    private void feed(List<Subscriber> present) {
        List<IncidentChange> changes = incidents.changesAfter(
                present.stream().mapToLong(Subscriber::change).min().orElseThrow());
        String contentId = library.contentId();
        present.stream().collect(groupingBy(Subscriber::token)).forEach(this::endUnlessAdmitted);
        for (IncidentChange change : changes) {
            Instant time = Instant.parse(JsonMembers.text(change.incident(), "last-updated"));
            Notification notification = Notification.of(time, tree.notification(change.incident()), xml);
            present.forEach(each -> each.tellOfIncident(change.number(), notification));
        }
        present.forEach(each -> each.tellOfLibrary(contentId, this::libraryNotifications));
        present.forEach(Subscriber::keepAlive);
    }

    private void endUnlessAdmitted(String token, List<Subscriber> holders) {
        try {
            gate.admit(token, Datastore.READERS);
        } catch (HttpError | OperationDeclinedException refused) {
            holders.forEach(each -> each.end("the token has expired or been revoked"));
        }
    }

    private List<Notification> libraryNotifications() {
        return library.announcements().stream()
                .map(each -> Notification.of(clock.instant(), each, xml))
                .toList();
    }
}
