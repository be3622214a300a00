package org.vouchsafe.masa.transparency;

import java.util.List;
import org.vouchsafe.crypto.VerificationException;
import org.vouchsafe.crypto.internal.Values;
import org.vouchsafe.masa.audit.LogLeaf;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.store.Database;
import org.vouchsafe.server.store.Sql;

/** Gives new records their places in the tree. Any node may; the lock on the tree's row makes them take turns. */
final class Sequencer {
    private Sequencer() {}

    /** Adds all that was recorded before the call. */
    static void catchUp(Database database) {
        for (RecordKind kind : RecordKind.values()) {
            catchUp(database, kind, database.read(kind::lastId));
        }
    }

    /**
     * Adds the records up to an id that was seen earlier. H2 shows a commit before it is on disk, and takes it back if
     * the disk is full, so the last ones may be gone. Those records were never returned to a client, so losing them is
     * harmless.
     */
    static void catchUp(Database database, RecordKind kind, long seen) {
        boolean behind = database.read(sql -> LeafRange.lastIdOf(sql, kind)) < seen;
        while (behind) {
            behind = database.write(sql -> {
                long goal = Math.min(seen, kind.lastId(sql));
                return extend(sql, kind, goal) < goal;
            });
        }
    }

    static long size(Sql sql) {
        return sql.number("SELECT size FROM tree");
    }

    private static long extend(Sql sql, RecordKind kind, long goal) {
        long size = sql.number("SELECT size FROM tree FOR UPDATE");
        long reached = LeafRange.lastIdOf(sql, kind);
        if (reached >= goal) {
            return reached;
        }
        LeafRange range = new LeafRange(kind, reached + 1, Math.min(goal, reached + LeafRange.MAX_LENGTH), size);
        List<LogLeaf> records = kind.leaves(sql, range.firstId(), range.lastId());
        if (records.size() != range.length()) {
            throw new VerificationException("a " + Values.word(kind) + " is missing between the ids " + range.firstId()
                    + " and " + range.lastId());
        }
        new Tiles(sql)
                .append(
                        0,
                        size,
                        records.stream()
                                .map(record -> Merkle.leafHash(record.encoded()))
                                .toList());
        range.insert(sql);
        sql.update("UPDATE tree SET size = ?", size + range.length());
        return range.lastId();
    }
}
