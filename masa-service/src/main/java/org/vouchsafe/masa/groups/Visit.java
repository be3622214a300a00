package org.vouchsafe.masa.groups;

import java.time.Instant;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Json;
import org.vouchsafe.masa.audit.AdminEvent;
import org.vouchsafe.server.OperationDeclinedException;
import org.vouchsafe.server.access.Caller;
import org.vouchsafe.server.json.JsonBuilder;
import org.vouchsafe.server.store.Sql;

/** One caller's access to the database, with their rights at that time. */
record Visit(Sql sql, Caller caller, Instant now, Rights rights) {
    Visit(Sql sql, Caller caller, Instant now) {
        this(sql, caller, now, new Rights(sql, caller, now));
    }

    /** Adds a row that says who made it, and when. */
    void insert(String table, String columns, Object... values) {
        sql.update(
                Sql.insert(table, columns + ", made_at, made_by, made_by_staff"),
                Stream.concat(
                                Stream.of(values),
                                Stream.of(now, caller.name(), caller.owner().isEmpty()))
                        .toArray());
    }

    /** Throws if the group's owner has so many rows in the table already. */
    void requireRoom(String table, Group group, int most, String what) {
        if (sql.number("SELECT COUNT(*) FROM " + table + " WHERE owner = ?", group.owner()) >= most) {
            throw OperationDeclinedException.overLimit(
                    "an org may have at most " + most + " " + what + ". Remove one first");
        }
    }

    /** Records a change in the verifiable log, under the owner's name. */
    void log(AdminEvent.Action action, Group group, JsonBuilder detail) {
        AdminEvent.append(
                sql,
                now,
                caller.name(),
                action,
                group.owner(),
                Json.write(detail.put("group", group.id()).item()).text());
    }
}
