package org.vouchsafe.server.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;

/** The current row of a query, read back as {@link Sql} wrote it. */
public final class Row {
    private final ResultSet results;
    private long bytesRead;

    Row(ResultSet results) {
        this.results = results;
    }

    public String text(String column) {
        return optionalText(column).orElseThrow();
    }

    public Optional<String> optionalText(String column) {
        return get(() -> results.getString(column));
    }

    public long number(String column) {
        return optionalNumber(column).orElseThrow();
    }

    public Optional<Long> optionalNumber(String column) {
        return get(() -> results.getLong(column));
    }

    public boolean flag(String column) {
        return get(() -> results.getBoolean(column)).orElse(false);
    }

    public Bytes bytes(String column) {
        return optionalBytes(column).orElseThrow();
    }

    public Optional<Bytes> optionalBytes(String column) {
        Optional<Bytes> value = get(() -> results.getBytes(column)).map(Bytes::of);
        bytesRead += value.map(Bytes::length).orElse(0);
        return value;
    }

    public Instant time(String column) {
        return optionalTime(column).orElseThrow();
    }

    public Optional<Instant> optionalTime(String column) {
        return optionalNumber(column).map(Instant::ofEpochMilli);
    }

    public <E extends Enum<E>> E constant(String column, Class<E> type) {
        return Enum.valueOf(type, text(column).toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    public List<Cert> certificates(String column) {
        return optionalBytes(column).stream()
                .flatMap(packed -> Cbor.read(packed).asArray(column).stream())
                .map(each -> Cert.parse(each.asBytes(column)))
                .toList();
    }

    /** The columns' values, whatever their types, in a form that is the same on H2 and PostgreSQL. */
    public List<Item> items(List<String> columns) {
        return columns.stream()
                .map(column ->
                        get(() -> results.getObject(column)).map(Row::itemOf).orElseGet(Item.Null::new))
                .toList();
    }

    /** The number of bytes read from binary columns, in this row and those before it. */
    long bytesRead() {
        return bytesRead;
    }

    List<String> columnNames() {
        try {
            List<String> names = new ArrayList<>();
            for (int i = 1; i <= results.getMetaData().getColumnCount(); i++) {
                names.add(results.getMetaData().getColumnLabel(i));
            }
            return names;
        } catch (SQLException e) {
            throw new StoreException("a table cannot be read", e);
        }
    }

    private static Item itemOf(Object value) {
        if (value instanceof byte[] bytes) {
            return Item.of(Bytes.of(bytes));
        } else if (value instanceof Number number) {
            return Item.of(number.longValue());
        }
        return value instanceof Boolean flag ? Item.of(flag) : Item.of(value.toString());
    }

    long firstNumber() {
        return get(() -> results.getLong(1)).orElse(0L);
    }

    private <T> Optional<T> get(Getter<T> getter) {
        try {
            T value = getter.get();
            return results.wasNull() ? Optional.empty() : Optional.of(value);
        } catch (SQLException e) {
            throw new StoreException("a row cannot be read", e);
        }
    }

    private interface Getter<T> {
        T get() throws SQLException;
    }
}
