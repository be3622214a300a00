package org.vouchsafe.masa.transparency;

import java.util.Optional;
import org.vouchsafe.masa.audit.RecordKind;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;

/** Leaves that are consecutive records of one kind, from a position in the tree on. */
record LeafRange(RecordKind kind, long firstId, long lastId, long position) {
    /** No range is longer, so that one fits in memory. */
    static final int MAX_LENGTH = 8192;

    /** The range that holds a record, if the tree has reached it. */
    static Optional<LeafRange> holding(Sql sql, RecordKind kind, long id) {
        return sql.first(
                "SELECT * FROM tree_run WHERE kind = ? AND last_id >= ? ORDER BY kind, last_id LIMIT 1",
                LeafRange::read,
                kind,
                id);
    }

    static long lastIdOf(Sql sql, RecordKind kind) {
        return sql.number("SELECT last_id FROM tree_run WHERE kind = ? ORDER BY kind DESC, last_id DESC LIMIT 1", kind);
    }

    int length() {
        return (int) (lastId - firstId + 1);
    }

    void insert(Sql sql) {
        sql.update(Sql.insert("tree_run", "kind, last_id, first_id, position"), kind, lastId, firstId, position);
    }

    private static LeafRange read(Row row) {
        return new LeafRange(
                row.constant("kind", RecordKind.class),
                row.number("first_id"),
                row.number("last_id"),
                row.number("position"));
    }
}
