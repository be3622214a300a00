package org.vouchsafe.masa.audit;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** How many vouchers and refusals there have been, hour by hour or day by day. */
public final class Activity {
    private final Database database;
    private final RefusalLog refusals;

    public Activity(Database database, RefusalLog refusals) {
        this.database = database;
        this.refusals = refusals;
    }

    /** Only the refusals that are still kept are counted. */
    public record Period(Instant start, long vouchers, long refusals) {}

    /** Oldest first. The last is the one that holds the given time. */
    public List<Period> upTo(Instant time, ChronoUnit unit, int count) {
        refusals.flush();
        Instant first = time.truncatedTo(unit).minus(count - 1L, unit);
        return database.read(sql -> {
            long[] refused = new long[count];
            sql.forEach(
                    "SELECT refused_at FROM refusal WHERE refused_at >= ?",
                    row -> refused[(int) Math.min(count - 1, unit.between(first, row.time("refused_at")))]++,
                    first);
            long end = sql.number("SELECT MAX(id) FROM voucher") + 1;
            long from = firstIdSince(sql, first, 1, end);
            List<Period> periods = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                long to = firstIdSince(sql, first.plus(i + 1L, unit), from, end);
                periods.add(new Period(first.plus(i, unit), to - from, refused[i]));
                from = to;
            }
            return periods;
        });
    }

    /** Ids have no gaps and rise with time, to within a moment, so no index by time is needed. */
    static long firstIdSince(Sql sql, Instant time, long least, long end) {
        long low = least;
        long high = end;
        while (low < high) {
            long middle = (low + high) >>> 1;
            if (sql.number("SELECT issued_at FROM voucher WHERE id = ?", middle) < time.toEpochMilli()) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
