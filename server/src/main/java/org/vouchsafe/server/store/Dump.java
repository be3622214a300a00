package org.vouchsafe.server.store;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.json.JsonBuilder;

/**
 * The entire database as a stream that can be loaded into H2 or PostgreSQL. It is a series of CBOR items, each preceded
 * by its length in four bytes: a header; for each table that has rows, a map with its name and columns, then an array
 * for each row; and last the SHA-256 of all the items before it.
 */
public final class Dump {
    private static final String FORMAT = "vouchsafe-store";
    private static final int BATCH_ROWS = 1000;
    private static final int BATCH_BYTES = 4 << 20;

    private final DumpReader reader;
    private final Schema schema;

    /** Reads the head. */
    public Dump(InputStream stream) throws IOException {
        reader = new DumpReader(stream);
        Item.Members head = reader.next().orElseThrow(DumpReader::damaged).asMembers("the head of a dump");
        if (!head.require("format").equals(Item.of(FORMAT))) {
            throw DumpReader.damaged();
        }
        schema = new Schema(head.require("schema").asText("schema"), (int)
                head.require("version").asLong("version"));
    }

    /** Writes a consistent snapshot of the database while it remains in use. */
    public static void write(Database database, OutputStream stream) throws IOException {
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(stream, 1 << 16));
        MessageDigest digest = sha256();
        Consumer<Item> emit = item -> {
            byte[] encoded = Cbor.write(item).toArray();
            digest.update(encoded);
            try {
                out.writeInt(encoded.length);
                out.write(encoded);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
        emit.accept(new JsonBuilder()
                .put("format", FORMAT)
                .put("schema", database.schema().name())
                .put("version", database.schema().version())
                .item());
        database.snapshot(sql -> {
            tables(sql, database.schema()).forEach(table -> writeTable(sql, table, emit));
            return true;
        });
        emit.accept(Item.of(Bytes.of(digest.digest())));
        out.flush();
    }

    public Schema schema() {
        return schema;
    }

    /**
     * Reads to the end, and throws a {@link MalformedException} unless the dump is intact. Returns the row count of
     * each table.
     */
    public Map<String, Long> check() throws IOException {
        Map<String, Long> counts = new TreeMap<>();
        read((table, rows) -> counts.merge(table.name, (long) rows.size(), Long::sum));
        return counts;
    }

    /** Replaces the content of every table, within the caller's transaction. */
    public void load(Sql sql) throws IOException {
        List<String> tables = tables(sql, schema);
        tables.forEach(table -> sql.update("DELETE FROM " + table));
        read((table, rows) -> {
            if (!tables.contains(table.name) || !table.columns.stream().allMatch(column -> column.matches("[a-z_]+"))) {
                throw DumpReader.damaged();
            }
            sql.batch(Sql.insert(table.name, String.join(", ", table.columns)), rows);
        });
    }

    record Table(String name, List<String> columns) {}

    /** Returns the rows in batches, each of which ends with the row that reaches either limit. */
    void read(BiConsumer<Table, List<List<Object>>> batches) throws IOException {
        Table table = new Table("", List.of());
        List<List<Object>> rows = new ArrayList<>();
        long bytes = 0;
        while (true) {
            Optional<Item> item = reader.next();
            boolean isRow = item.isPresent() && item.get() instanceof Item.Array;
            if (isRow) {
                rows.add(valuesOf(item.get(), table));
                bytes += reader.length();
            }
            if (!rows.isEmpty() && (!isRow || rows.size() == BATCH_ROWS || bytes >= BATCH_BYTES)) {
                batches.accept(table, rows);
                rows.clear();
                bytes = 0;
            }
            if (item.isEmpty()) {
                return;
            } else if (!isRow) {
                table = tableOf(item.get().asMembers("a table"));
            }
        }
    }

    private static Table tableOf(Item.Members head) {
        return new Table(
                head.require("table").asText("table"),
                head.require("columns").asArray("columns").stream()
                        .map(each -> each.asText("a column"))
                        .toList());
    }

    private static List<Object> valuesOf(Item row, Table table) {
        List<Item> items = row.asArray("a row");
        if (items.size() != table.columns.size()) {
            throw DumpReader.damaged();
        }
        return items.stream().map(Dump::valueOf).toList();
    }

    private static void writeTable(Sql sql, String table, Consumer<Item> emit) {
        List<String> columns = new ArrayList<>();
        sql.scan("SELECT * FROM " + table, row -> {
            if (columns.isEmpty()) {
                columns.addAll(row.columnNames());
                emit.accept(new JsonBuilder()
                        .put("table", table)
                        .put("columns", columns)
                        .item());
            }
            emit.accept(new Item.Array(row.items(columns)));
        });
    }

    private static Object valueOf(Item item) {
        if (item instanceof Item.Binary binary) {
            return binary.value();
        } else if (item instanceof Item.Text text) {
            return text.value();
        } else if (item instanceof Item.Bool flag) {
            return flag.value();
        }
        return item instanceof Item.Null ? Optional.empty() : item.asLong("a value");
    }

    private static List<String> tables(Sql sql, Schema schema) {
        return sql.list(
                "SELECT table_name FROM information_schema.tables WHERE table_schema = ? AND table_name <> 'migration' ORDER BY table_name",
                row -> row.text("table_name"),
                schema.name());
    }

    static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
