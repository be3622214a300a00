package org.vouchsafe.masa.transparency;

import java.util.List;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.settings.Values;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** Gives new records their places in the tree. Any node may; the lock on the tree's row makes them take turns. */
final class Sequencer {
    private Sequencer() {}

    /** Adds all that was recorded before the call. */
    static void catchUp(Database database) {
        for (RecordKind kind : RecordKind.values()) {
            long goal = database.read(kind::lastId);
            long reached = database.read(sql -> Run.lastIdOf(sql, kind));
            while (reached < goal) {
                reached = database.write(sql -> extend(sql, kind, goal));
            }
        }
    }

    static long size(Sql sql) {
        return sql.number("SELECT size FROM tree");
    }

    private static long extend(Sql sql, RecordKind kind, long goal) {
        long size = sql.number("SELECT size FROM tree FOR UPDATE");
        long reached = Run.lastIdOf(sql, kind);
        if (reached >= goal) {
            return reached;
        }
        Run run = new Run(kind, reached + 1, Math.min(goal, reached + Run.MAX_LENGTH), size);
        List<RecordKind.Digest> records = kind.digests(sql, run.firstId(), run.lastId());
        if (records.size() != run.length()) {
            throw new VerificationException(
                    "a " + Values.word(kind) + " is missing between the ids " + run.firstId() + " and " + run.lastId());
        }
        new Tiles(sql)
                .append(
                        0,
                        size,
                        records.stream()
                                .map(record -> Merkle.leafHash(record.leaf()))
                                .toList());
        run.insert(sql);
        sql.update("UPDATE tree SET size = ?", size + run.length());
        return run.lastId();
    }
}
