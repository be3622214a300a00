package org.vouchsafe.masa.audit;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.vouchsafe.crypto.data.SafeText;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Page;
import org.vouchsafe.server.store.Select;
import org.vouchsafe.server.store.Sql;

/**
 * The latest refusals, for diagnosis. Unauthenticated clients can cause them, so they are bounded in number and size,
 * and nobody waits for one to be written: a flood or a crash loses some.
 */
public final class RefusalLog {
    static final int KEPT = 10_000;

    private static final int MAX_WAITING = 1000;
    private static final int MAX_TEXT = 1000;

    private final Database database;
    private final BlockingQueue<Entry> waiting = new LinkedBlockingQueue<>(MAX_WAITING);

    public RefusalLog(Database database) {
        this.database = database;
    }

    /**
     * One refusal.
     *
     * @param serial as the request claimed it
     * @param check the name of the first check that failed
     */
    public record Entry(Instant time, Optional<String> serial, String check, String reason, String client) {}

    /** Gives false if too many are waiting, and this one is dropped. */
    public boolean add(Entry entry) {
        return waiting.offer(new Entry(
                entry.time,
                entry.serial.map(RefusalLog::sanitized),
                entry.check,
                sanitized(entry.reason),
                entry.client));
    }

    /** Writes what is waiting, and forgets the oldest. */
    public synchronized void flush() {
        List<Entry> entries = new ArrayList<>();
        if (waiting.drainTo(entries) > 0) {
            database.change(sql -> {
                AtomicLong id = new AtomicLong(sql.number("SELECT MAX(id) FROM refusal"));
                sql.batch(
                        Sql.insert("refusal", "id, refused_at, serial, failed_check, reason, client")
                                + " ON CONFLICT DO NOTHING",
                        entries.stream()
                                .map(it -> List.<Object>of(
                                        id.incrementAndGet(), it.time, it.serial, it.check, it.reason, it.client))
                                .toList());
                sql.update("DELETE FROM refusal WHERE id <= ?", id.get() - KEPT);
            });
        }
    }

    /** Newest first. */
    public Page<Entry> list(Optional<String> serial, Page.Request page) {
        flush();
        return database.read(sql -> new Select("refusal")
                .where("serial = ?", serial)
                .newestFirst(
                        sql,
                        page,
                        row -> new Entry(
                                row.time("refused_at"),
                                row.optionalText("serial"),
                                row.text("failed_check"),
                                row.text("reason"),
                                row.text("client"))));
    }

    private static String sanitized(String text) {
        return SafeText.of(text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) : text);
    }
}
