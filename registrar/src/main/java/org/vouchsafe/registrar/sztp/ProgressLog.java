package org.vouchsafe.registrar.sztp;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.registrar.pledges.LockedWrites;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.sztp.ProgressReport;
import org.vouchsafe.sztp.ProgressType;

/** Each staged device's latest events in order of arrival: the registrar's responses and the device's reports. */
public final class ProgressLog {
    private static final int KEPT = 100;
    private static final int MAX_MESSAGE = 2000;
    private static final String OF_DEVICE = StagedDevices.OF_DEVICE;

    private final Database database;
    private final LockedWrites writes;
    private final InstantSource clock;

    public ProgressLog(Database database, LockedWrites writes, InstantSource clock) {
        this.database = database;
        this.writes = writes;
        this.clock = clock;
    }

    /** The event types for the registrar's responses. */
    enum Answer {
        REFUSED,
        REDIRECTED,
        CSR_REQUESTED,
        DATA_SENT
    }

    /**
     * One event.
     *
     * @param type an {@link Answer} or a {@link ProgressType}
     * @param hostKeys each as its algorithm, a space and base64. Only the latest bootstrap-complete event has host keys
     *     and trust anchors
     */
    public record Event(
            long number, Instant time, String type, String message, List<String> hostKeys, List<Cert> trustAnchors) {}

    /** Oldest first. */
    public List<Event> of(Staged.Key key) {
        return database.read(sql -> sql.list(
                "SELECT * FROM bootstrap_event" + OF_DEVICE + " ORDER BY number",
                ProgressLog::read,
                key.serial(),
                key.manufacturer()));
    }

    /** The latest event since the device was staged. */
    public Optional<Event> latest(Staged staged) {
        return database.read(sql -> last(sql, staged.key()))
                .filter(event -> event.time.toEpochMilli() >= staged.time().toEpochMilli());
    }

    /** A refused device keeps retrying, so a repeat of the last event only updates its time. */
    void add(Staged.Key key, Answer answer, String message) {
        writes.run(sql -> {
            last(sql, key)
                    .filter(event -> event.type.equals(Values.word(answer)) && event.message.equals(sanitized(message)))
                    .ifPresent(event -> sql.update(
                            "DELETE FROM bootstrap_event" + OF_DEVICE + " AND number = ?",
                            key.serial(),
                            key.manufacturer(),
                            event.number));
            append(sql, key, Values.word(answer), message, List.of(), List.of());
            return answer;
        });
    }

    /** For use within {@link LockedWrites}. */
    void add(Sql sql, Staged.Key key, ProgressReport report) {
        if (report.type() == ProgressType.BOOTSTRAP_COMPLETE) {
            sql.update(
                    "UPDATE bootstrap_event SET host_keys = NULL, trust_anchors = NULL" + OF_DEVICE,
                    key.serial(),
                    key.manufacturer());
        }
        List<String> hostKeys = report.hostKeys().stream()
                .map(each -> each.algorithm() + " " + each.key().base64())
                .toList();
        append(sql, key, report.type().toString(), report.message().orElse(""), hostKeys, report.trustAnchors());
    }

    /** Old events are deleted, except the event that has the host keys. */
    private void append(
            Sql sql, Staged.Key key, String type, String message, List<String> hostKeys, List<Cert> anchors) {
        if (sql.number("SELECT COUNT(*) FROM staged" + OF_DEVICE, key.serial(), key.manufacturer()) == 0) {
            return;
        }
        long number = last(sql, key).map(Event::number).orElse(0L) + 1;
        sql.update(
                Sql.insert(
                        "bootstrap_event",
                        "serial, manufacturer, number, happened_at, type, message, host_keys, trust_anchors"),
                key.serial(),
                key.manufacturer(),
                number,
                clock.instant(),
                type,
                sanitized(message),
                Optional.of(String.join("\n", hostKeys)).filter(lines -> !lines.isEmpty()),
                Sql.certificates(anchors));
        sql.update(
                "DELETE FROM bootstrap_event" + OF_DEVICE
                        + " AND number <= ? AND host_keys IS NULL AND trust_anchors IS NULL",
                key.serial(),
                key.manufacturer(),
                number - KEPT);
    }

    private static Optional<Event> last(Sql sql, Staged.Key key) {
        return sql.first(
                "SELECT * FROM bootstrap_event" + OF_DEVICE + " ORDER BY number DESC LIMIT 1",
                ProgressLog::read,
                key.serial(),
                key.manufacturer());
    }

    private static String sanitized(String message) {
        return SafeText.of(message.length() > MAX_MESSAGE ? message.substring(0, MAX_MESSAGE) + "..." : message);
    }

    private static Event read(Row row) {
        return new Event(
                row.number("number"),
                row.time("happened_at"),
                row.text("type"),
                row.text("message"),
                row.optionalText("host_keys").stream().flatMap(String::lines).toList(),
                row.certificates("trust_anchors"));
    }
}
