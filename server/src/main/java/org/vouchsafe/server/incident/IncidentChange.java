package org.vouchsafe.server.incident;

import java.util.List;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Sql;

/**
 * The state of an incident after one change. The latest changes are kept in the database, so that every node can follow
 * them.
 *
 * @param number a sequence number, consecutive across all nodes
 * @param incident the incident as the API shows it
 */
public record IncidentChange(long number, Item.Members incident) {
    static final int KEPT = 1000;

    private static final int AT_ONCE = 100;

    /** The caller holds the incidents' lock, so numbers are committed in order. */
    static void append(Sql sql, List<JsonBuilder> incidents) {
        long last = latest(sql);
        for (JsonBuilder incident : incidents) {
            sql.update(
                    Sql.insert("incident_change", "id, incident"),
                    ++last,
                    Json.write(incident.item()).text());
        }
        sql.update("DELETE FROM incident_change WHERE id <= ?", last - KEPT);
    }

    static long latest(Sql sql) {
        return sql.number("SELECT MAX(id) FROM incident_change");
    }

    static List<IncidentChange> after(Sql sql, long number) {
        return sql.list(
                "SELECT * FROM incident_change WHERE id > ? ORDER BY id LIMIT " + AT_ONCE,
                row -> new IncidentChange(
                        row.number("id"),
                        Json.read(Bytes.utf8(row.text("incident"))).asMembers("an incident")),
                number);
    }
}
