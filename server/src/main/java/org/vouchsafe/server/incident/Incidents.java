package org.vouchsafe.server.incident;

import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toMap;

import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;

/**
 * Merges events into incidents, and stores them. Reporting an event never waits for the database, because
 * unauthenticated clients cause some events and others are about the database itself. Events are written by
 * {@link #flush}.
 */
public final class Incidents {
    static final int KEPT = 1000;
    /**
     * Beyond this many open incidents of one kind, further subjects share one incident, so that a flood of one kind
     * cannot hide the others.
     */
    static final int OPEN_OF_A_KIND = 25;

    private static final Logger LOG = LoggerFactory.getLogger(Incidents.class);
    private static final String OTHERS = "(others)";
    private static final int MAX_PENDING = 500;

    private final Database database;
    private final InstantSource clock;
    private final Consumer<JsonBuilder> listener;
    private final Map<String, IncidentKind> kinds = new ConcurrentHashMap<>();
    private final Map<String, Incident> pending = new ConcurrentHashMap<>();
    private final Set<String> ended = ConcurrentHashMap.newKeySet();
    private final Set<String> announcedUnstored = ConcurrentHashMap.newKeySet();
    private volatile List<Incident> open = List.of();

    /** The listener is notified of each incident as it changes. */
    public Incidents(Database database, InstantSource clock, Consumer<JsonBuilder> listener) {
        this.database = database;
        this.clock = clock;
        this.listener = listener;
    }

    /** Registers the kind, and returns it. */
    public IncidentKind define(IncidentKind kind) {
        kinds.put(kind.name(), kind);
        return kind;
    }

    public List<IncidentKind> kinds() {
        return List.copyOf(kinds.values());
    }

    /** Reports one event. The resource is the serial number of an affected device. */
    public void report(IncidentKind kind, String subject, String detail, Optional<String> resource) {
        Incident event = Incident.of(kind.name(), subject, detail, resource, clock.instant());
        Incident kept = pending.size() < MAX_PENDING || pending.containsKey(event.key()) ? event : event.about(OTHERS);
        ended.remove(kept.key());
        pending.merge(kept.key(), kept, Incident::plus);
    }

    /**
     * Records the result of a periodic check. A fault is reported unless the incident already has the same text. An
     * empty result clears the incident.
     */
    public void observe(IncidentKind kind, String subject, Optional<String> fault) {
        Incident event = Incident.of(kind.name(), subject, fault.orElse(""), Optional.empty(), clock.instant());
        Optional<Incident> known = Optional.ofNullable(pending.get(event.key()))
                .or(() -> open.stream()
                        .filter(each -> each.key().equals(event.key()))
                        .findFirst());
        if (fault.isEmpty()) {
            known.ifPresent(over -> ended.add(over.key()));
        } else if (!known.map(Incident::detail).equals(Optional.of(event.detail()))) {
            report(kind, subject, fault.get(), Optional.empty());
        }
    }

    /** The number of open incidents as of the last flush, plus any that are not yet stored. */
    public long openCount(IncidentKind kind) {
        return Stream.concat(open.stream(), pending.values().stream())
                .filter(each -> each.kind().equals(kind.name()))
                .map(Incident::key)
                .distinct()
                .count();
    }

    /**
     * Writes the reported events. If the database fails, they are kept for the next flush, and the listener is notified
     * immediately.
     */
    public synchronized void flush() {
        List<Incident> events = List.copyOf(pending.keySet()).stream()
                .map(pending::remove)
                .filter(Objects::nonNull)
                .toList();
        Set<String> over = Set.copyOf(ended);
        try {
            if (!events.isEmpty() || !over.isEmpty()) {
                database.write(sql -> store(sql, events, over)).forEach(this::announce);
                ended.removeAll(over);
                announcedUnstored.clear();
            }
        } catch (StoreException e) {
            events.forEach(event -> pending.merge(event.key(), event, (newer, older) -> older.plus(newer)));
            events.stream().filter(event -> announcedUnstored.add(event.key())).forEach(this::announce);
            throw e;
        }
        open = database.read(Incidents::openIn);
    }

    /** Newest first. */
    public Page<JsonBuilder> list(Optional<Boolean> cleared, Page.Request page) {
        flush();
        return database.read(sql -> new Select("incident")
                        .where(
                                cleared.orElse(false) ? "status = ?" : "status <> ?",
                                cleared.map(either -> Incident.Status.CLEARED))
                        .newestFirst(sql, page, Incident::read))
                .map(this::view);
    }

    public JsonBuilder get(long id) {
        return view(database.read(sql -> find(sql, id)));
    }

    /** The number of the latest change, or 0. */
    public long latestChange() {
        return database.read(IncidentChange::latest);
    }

    /**
     * The next few changes, oldest first. The numbers have a gap at the start if older changes were already deleted.
     */
    public List<IncidentChange> changesAfter(long number) {
        return database.read(sql -> IncidentChange.after(sql, number));
    }

    public JsonBuilder acknowledge(long id) {
        return acknowledge(List.of(id)).get(0);
    }

    /** Acknowledges all of the incidents atomically. */
    public List<JsonBuilder> acknowledge(List<Long> ids) {
        return change(ids, incident -> incident.acknowledged(clock.instant()));
    }

    public JsonBuilder diagnose(long id) {
        IncidentKind.Diagnosis found = diagnosisOf(id);
        return change(id, incident -> incident.diagnosed(found, clock.instant()))
                .put("persists", found.persists());
    }

    /** A condition that a diagnosis still finds is not cleared, unless the caller says that it was fixed elsewhere. */
    public JsonBuilder resolve(long id, boolean fixedElsewhere) {
        Incident known = database.read(sql -> find(sql, id));
        if (!fixedElsewhere
                && known.status() != Incident.Status.CLEARED
                && kindOf(known).isCondition()) {
            IncidentKind.Diagnosis found = diagnosisOf(id);
            if (found.persists()) {
                throw OperationDeclinedException.conflict("the problem persists: " + found.cause() + " "
                        + found.remedy() + " If it was fixed elsewhere, set `resolved` (--resolved).");
            }
        }
        return change(id, incident -> incident.cleared(clock.instant()));
    }

    private IncidentKind.Diagnosis diagnosisOf(long id) {
        Incident incident = database.read(sql -> find(sql, id));
        return kindOf(incident).diagnosis().apply(incident);
    }

    private JsonBuilder change(long id, UnaryOperator<Incident> change) {
        return change(List.of(id), change).get(0);
    }

    private synchronized List<JsonBuilder> change(List<Long> ids, UnaryOperator<Incident> change) {
        flush();
        List<Incident> after = database.write(sql -> {
            lockCounter(sql);
            List<Incident> before = ids.stream().map(id -> find(sql, id)).toList();
            List<Incident> changed = before.stream().map(change).toList();
            save(sql, changed.stream().filter(each -> !before.contains(each)).toList());
            return changed;
        });
        open = database.read(Incidents::openIn);
        after.forEach(this::announce);
        return after.stream().map(this::view).toList();
    }

    private List<Incident> store(Sql sql, List<Incident> events, Set<String> over) {
        long last = lockCounter(sql);
        Map<String, Incident> current =
                new HashMap<>(openIn(sql).stream().collect(toMap(Incident::key, Function.identity())));
        List<Incident> changed = new ArrayList<>();
        for (Incident each : events) {
            boolean crowded = !current.containsKey(each.key())
                    && current.values().stream()
                                    .filter(other -> other.kind().equals(each.kind()))
                                    .count()
                            >= OPEN_OF_A_KIND;
            Incident event = crowded ? each.about(OTHERS) : each;
            Incident before = current.get(event.key());
            Incident after = before == null ? event.raised(++last, clock.instant()) : before.plus(event);
            current.put(after.key(), after);
            changed.add(after);
        }
        over.stream()
                .map(current::get)
                .filter(Objects::nonNull)
                .forEach(each -> changed.add(each.cleared(clock.instant())));
        save(sql, changed);
        sql.update("UPDATE incident_counter SET last_id = ?", last);
        sql.update("DELETE FROM incident WHERE id <= ? AND open_key IS NULL", last - KEPT);
        return changed;
    }

    /**
     * A flood of events can update one incident hundreds of times in a flush, so only the last update with each status
     * is saved.
     */
    private void save(Sql sql, List<Incident> changed) {
        Map<String, Incident> distinct = new LinkedHashMap<>();
        changed.forEach(each -> distinct.put(each.id() + " " + each.status(), each));
        distinct.values().forEach(each -> each.save(sql));
        IncidentChange.append(sql, distinct.values().stream().map(this::view).toList());
    }

    private void announce(Incident incident) {
        if (incident.status() == Incident.Status.RAISED && incident.changes() == 1) {
            LOG.warn(
                    "incident {}: {} ({}): {}",
                    incident.id(),
                    kindOf(incident).title(),
                    incident.subject(),
                    incident.detail());
        }
        listener.accept(view(incident));
    }

    private JsonBuilder view(Incident incident) {
        IncidentKind kind = kindOf(incident);
        return new JsonBuilder()
                .put("incident-id", incident.id())
                .put("csn", incident.changes())
                .put("name", kind.title())
                .put("category", kind.name())
                .put("type", kind.type())
                .put("priority", kind.priority())
                .put("status", incident.status())
                .put("ack-status", incident.times().acknowledged().isPresent() ? "acknowledged" : "unacknowledged")
                .put("source", incident.subject())
                .put("resources", incident.resources())
                .put("events", incident.events())
                .put("detail", incident.detail())
                .put("root-cause", incident.finding().map(Incident.Finding::cause))
                .put(
                        "resolve-suggestion",
                        incident.finding().map(Incident.Finding::remedy).orElse(kind.suggestion()))
                .put("occur-time", incident.times().occurred())
                .put("raise-time", incident.times().raised())
                .put("last-updated", incident.times().updated())
                .put("ack-time", incident.times().acknowledged())
                .put("clear-time", incident.times().cleared());
    }

    /** The database may have incidents of a feature that has since been switched off. */
    private IncidentKind kindOf(Incident incident) {
        String finding = "This node cannot diagnose the incident, because the feature that raised it is not in use.";
        return requireNonNullElseGet(
                kinds.get(incident.kind()),
                () -> new IncidentKind(
                        incident.kind(),
                        incident.kind(),
                        IncidentKind.Type.FAULT,
                        IncidentKind.Priority.LOW,
                        false,
                        finding,
                        same -> IncidentKind.Diagnosis.over(finding)));
    }

    private static long lockCounter(Sql sql) {
        return sql.number("SELECT last_id FROM incident_counter FOR UPDATE");
    }

    private static List<Incident> openIn(Sql sql) {
        return sql.list("SELECT * FROM incident WHERE open_key >= ''", Incident::read);
    }

    private static Incident find(Sql sql, long id) {
        return sql.first("SELECT * FROM incident WHERE id = ?", Incident::read, id)
                .orElseThrow(() -> OperationDeclinedException.notFound("incident", String.valueOf(id)));
    }
}
