package org.vouchsafe.masa.audit;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;

/** The kinds of record that history is made of, each as a table whose ids start at 1 and leave no gap. */
public enum RecordKind {
    VOUCHER("voucher", LeafFormat.VOUCHER_V1),
    EVENT("device_event", LeafFormat.DEVICE_EVENT_V1),
    ADMIN_EVENT("admin_event", LeafFormat.ADMIN_EVENT_V1);

    private final String table;
    private final LeafFormat format;

    RecordKind(String table, LeafFormat format) {
        this.table = table;
        this.format = format;
    }

    /** The kinds that a database has. A backup is checked in its own format version, before it is migrated. */
    public static List<RecordKind> in(Sql sql) {
        String query = "SELECT COUNT(*) FROM information_schema.tables WHERE table_schema = 'masa' AND table_name = ?";
        return Stream.of(values())
                .filter(kind -> kind != ADMIN_EVENT || sql.number(query, kind.table) > 0)
                .toList();
    }

    public long lastId(Sql sql) {
        return sql.number("SELECT MAX(id) FROM " + table);
    }

    public long count(Sql sql) {
        return sql.number("SELECT COUNT(*) FROM " + table);
    }

    /** The leaves of the records that exist in a range of ids. */
    public List<LogLeaf> leaves(Sql sql, long firstId, long lastId) {
        List<LogLeaf> leaves = new ArrayList<>();
        sql.forEach(
                "SELECT * FROM " + table + " WHERE id BETWEEN ? AND ? ORDER BY id",
                row -> leaves.add(format.leafOf(row)),
                firstId,
                lastId);
        return leaves;
    }

    /** The first of these vouchers whose stored bytes no longer have the hash that the tree knows, or that a search would miss. */
    public static Optional<Long> firstDamagedVoucher(Sql sql, long firstId, long lastId) {
        String query =
                "SELECT v.id, v.serial, v.serial_key, v.hash, v.packed, t.content FROM voucher v LEFT JOIN template t ON t.id = v.template"
                        + " WHERE v.id BETWEEN ? AND ? ORDER BY v.id";
        return sql
                .list(query, row -> Optional.of(row.number("id")).filter(id -> !isIntact(row)), firstId, lastId)
                .stream()
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static boolean isIntact(Row row) {
        try {
            return Delta.apply(row.optionalBytes("content").orElse(Bytes.EMPTY), row.bytes("packed"))
                            .sha256()
                            .equals(row.bytes("hash"))
                    && row.number("serial_key") == VoucherLog.keyOf(row.text("serial"));
        } catch (StoreException damaged) {
            return false;
        }
    }
}
