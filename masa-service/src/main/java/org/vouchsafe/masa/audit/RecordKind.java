package org.vouchsafe.masa.audit;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.store.Row;
import org.vouchsafe.server.store.Sql;
import org.vouchsafe.server.store.StoreException;

/** The two kinds of record that history is made of, each as a table whose ids start at 1 and leave no gap. */
public enum RecordKind {
    VOUCHER("voucher", 1),
    EVENT("device_event", 2);

    private final String table;
    private final byte tag;

    RecordKind(String table, int tag) {
        this.table = table;
        this.tag = (byte) tag;
    }

    /**
     * What stands for a record in the Merkle tree. Neither hash can be guessed, so neither tells of a serial number or
     * an owner: one is of a signed voucher, or of an event's salt.
     *
     * @param details the hash of all the record's columns
     */
    public record Digest(RecordKind kind, long id, Bytes subject, Bytes details) {
        /** The leaf's bytes: the kind, then the two hashes. */
        public Bytes leaf() {
            return Bytes.of(new byte[] {kind.tag}).concat(subject).concat(details);
        }
    }

    public long lastId(Sql sql) {
        return sql.number("SELECT MAX(id) FROM " + table);
    }

    public long count(Sql sql) {
        return sql.number("SELECT COUNT(*) FROM " + table);
    }

    /** Those that are there, of the records from one id to another. */
    public List<Digest> digests(Sql sql, long firstId, long lastId) {
        return sql.list(
                "SELECT * FROM " + table + " WHERE id BETWEEN ? AND ? ORDER BY id", this::digest, firstId, lastId);
    }

    /** The first of these vouchers whose stored bytes no longer have the hash that the tree knows, or that a search would miss. */
    public static Optional<Long> firstDamagedVoucher(Sql sql, long firstId, long lastId) {
        String query =
                "SELECT v.id, v.serial, v.serial_key, v.hash, v.packed, t.content FROM voucher v LEFT JOIN template t ON t.id = v.template"
                        + " WHERE v.id BETWEEN ? AND ? ORDER BY v.id";
        return sql
                .list(query, row -> Optional.of(row.number("id")).filter(id -> !isWhole(row)), firstId, lastId)
                .stream()
                .flatMap(Optional::stream)
                .findFirst();
    }

    private static boolean isWhole(Row row) {
        try {
            return Delta.apply(row.optionalBytes("content").orElse(Bytes.EMPTY), row.bytes("packed"))
                            .sha256()
                            .equals(row.bytes("hash"))
                    && row.number("serial_key") == VoucherLog.keyOf(row.text("serial"));
        } catch (StoreException damaged) {
            return false;
        }
    }

    /** Signed checkpoints rest on this encoding, so a later column needs a new kind of leaf. */
    private Digest digest(Row row) {
        long id = row.number("id");
        Bytes subject = this == VOUCHER ? row.bytes("hash") : row.bytes("salt").sha256();
        List<Item> columns = row.items(this == VOUCHER ? VoucherEntry.COLUMN_NAMES : DeviceEvent.COLUMN_NAMES);
        return new Digest(
                this,
                id,
                subject,
                Cbor.write(Item.array(Item.of(id), Item.of(subject), new Item.Array(columns)))
                        .sha256());
    }
}
