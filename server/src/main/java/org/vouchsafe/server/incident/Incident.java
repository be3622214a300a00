package org.vouchsafe.server.incident;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/**
 * One incident.
 *
 * @param subject what its events have in common, such as a client, a key or a check
 * @param events the number of events merged into it
 * @param changes incremented with each change to it
 * @param detail the description of the latest event
 * @param resources the most recently affected devices
 * @param finding the result of the last diagnosis
 */
public record Incident(
        long id,
        String kind,
        String subject,
        Status status,
        long events,
        long changes,
        String detail,
        List<String> resources,
        Optional<Finding> finding,
        Times times) {
    static final int MAX_RESOURCES = 20;

    /** Room for a command with two of the longest serial numbers, twice. */
    private static final int MAX_TEXT = 4000;

    /** The subject is part of a database key, and PostgreSQL limits the size of index entries. */
    private static final int MAX_SUBJECT = 600;

    public enum Status {
        RAISED,
        UPDATED,
        CLEARED
    }

    public record Finding(String cause, String remedy) {}

    public record Times(
            Instant occurred,
            Instant raised,
            Instant updated,
            Optional<Instant> acknowledged,
            Optional<Instant> cleared) {}

    /** One or more events that are not yet stored. */
    static Incident of(String kind, String subject, String detail, Optional<String> resource, Instant now) {
        return new Incident(
                0,
                kind,
                sanitize(subject.substring(0, Math.min(subject.length(), MAX_SUBJECT))),
                Status.RAISED,
                1,
                1,
                sanitize(detail),
                resource.map(Incident::sanitize).stream().toList(),
                Optional.empty(),
                new Times(now, now, now, Optional.empty(), Optional.empty()));
    }

    /**
     * The diagnosis when no listed device has a problem. The incident lists only the latest devices, so others may
     * still be affected.
     */
    public IncidentKind.Diagnosis allClear(String finding) {
        return resources.size() < MAX_RESOURCES || events <= MAX_RESOURCES
                ? IncidentKind.Diagnosis.over(finding)
                : new IncidentKind.Diagnosis(
                        true,
                        finding + " However, only the latest " + MAX_RESOURCES
                                + " devices were checked, and more may be affected.",
                        "Look for other affected devices in the list of refusals or"
                                + " the list of pledges. Then resolve the incident.");
    }

    String key() {
        return kind + "\n" + subject;
    }

    Incident plus(Incident later) {
        List<String> touched = Stream.concat(later.resources.stream(), resources.stream())
                .distinct()
                .limit(MAX_RESOURCES)
                .toList();
        return new Incident(
                id,
                kind,
                subject,
                id == 0 ? status : Status.UPDATED,
                events + later.events,
                id == 0 ? 1 : changes + 1,
                later.detail,
                touched,
                finding,
                new Times(times.occurred, times.raised, later.times.updated, times.acknowledged, times.cleared));
    }

    Incident about(String otherSubject) {
        return new Incident(id, kind, otherSubject, status, events, changes, detail, resources, finding, times);
    }

    Incident raised(long assigned, Instant now) {
        return new Incident(
                assigned,
                kind,
                subject,
                status,
                events,
                changes,
                detail,
                resources,
                finding,
                new Times(times.occurred, now, now, times.acknowledged, times.cleared));
    }

    Incident acknowledged(Instant now) {
        return changed(status, finding, now, times.acknowledged.or(() -> Optional.of(now)), times.cleared);
    }

    Incident diagnosed(IncidentKind.Diagnosis diagnosis, Instant now) {
        return changed(
                status == Status.CLEARED ? status : Status.UPDATED,
                Optional.of(new Finding(sanitize(diagnosis.cause()), sanitize(diagnosis.remedy()))),
                now,
                times.acknowledged,
                times.cleared);
    }

    Incident cleared(Instant now) {
        return status == Status.CLEARED
                ? this
                : changed(Status.CLEARED, finding, now, times.acknowledged, Optional.of(now));
    }

    static Incident read(Row row) {
        return new Incident(
                row.number("id"),
                row.text("kind"),
                row.text("subject"),
                row.constant("status", Status.class),
                row.number("events"),
                row.number("changes"),
                row.text("detail"),
                row.text("resources").lines().toList(),
                row.optionalText("root_cause").map(cause -> new Finding(cause, row.text("remedy"))),
                new Times(
                        row.time("occurred_at"),
                        row.time("raised_at"),
                        row.time("updated_at"),
                        row.optionalTime("acknowledged_at"),
                        row.optionalTime("cleared_at")));
    }

    void save(Sql sql) {
        sql.update("DELETE FROM incident WHERE id = ?", id);
        sql.update(
                Sql.insert(
                        "incident",
                        "id, kind, subject, open_key, status, events, changes, detail, resources, root_cause, remedy, "
                                + "occurred_at, raised_at, updated_at, acknowledged_at, cleared_at"),
                id,
                kind,
                subject,
                Optional.of(key()).filter(key -> status != Status.CLEARED),
                status,
                events,
                changes,
                detail,
                String.join("\n", resources),
                finding.map(Finding::cause),
                finding.map(Finding::remedy),
                times.occurred,
                times.raised,
                times.updated,
                times.acknowledged,
                times.cleared);
    }

    private Incident changed(
            Status next,
            Optional<Finding> found,
            Instant now,
            Optional<Instant> acknowledged,
            Optional<Instant> cleared) {
        return new Incident(
                id,
                kind,
                subject,
                next,
                events,
                changes + 1,
                detail,
                resources,
                found,
                new Times(times.occurred, times.raised, now, acknowledged, cleared));
    }

    private static String sanitize(String text) {
        return SafeText.of(text.substring(0, Math.min(text.length(), MAX_TEXT)));
    }
}
