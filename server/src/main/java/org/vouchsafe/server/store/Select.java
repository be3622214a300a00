package org.vouchsafe.server.store;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.crypto.internal.Values;

/** A query with optional conditions, paged by key so that a late page costs no more than the first. */
public final class Select {
    private final String table;
    private final StringJoiner conditions = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
    private final List<Object> values = new ArrayList<>();

    public Select(String table) {
        this.table = table;
    }

    /** Adds a condition with one parameter, if there is a value for it. */
    public Select where(String condition, Optional<?> value) {
        value.ifPresent(present -> {
            conditions.add(condition);
            values.add(present);
        });
        return this;
    }

    /** Keeps the rows whose column starts with the text. It is a range, so that an index serves it. */
    public Select startingWith(String column, Optional<String> prefix) {
        return where(column + " >= ?", prefix).where(column + " < ?", prefix.map(start -> start + Character.MAX_VALUE));
    }

    /** By the column {@code id}, falling. */
    public <T> Page<T> newestFirst(Sql sql, Page.Request page, Function<Row, T> mapper) {
        return newestFirst(sql, "id DESC", page, mapper);
    }

    /** The same, naming the columns of the index to use; the conditions fix all but the last. */
    public <T> Page<T> newestFirst(Sql sql, String order, Page.Request page, Function<Row, T> mapper) {
        where("id < ?", page.cursor().map(Select::decode).map(id -> Values.number(id, 0, Long.MAX_VALUE)));
        List<Keyed<T>> rows = fetch(sql, order, "id", page.limit() + 1, mapper);
        return rows.size() > page.limit() ? cut(rows.subList(0, page.limit())) : last(rows);
    }

    /**
     * By a text column, rising. Rows with one value of it stay on one page, which may then run a little over its limit.
     *
     * @param order the columns of the index to use, which end with the key
     */
    public <T> Page<T> alphabetical(Sql sql, String order, Page.Request page, Function<Row, T> mapper) {
        String key = order.substring(order.lastIndexOf(' ') + 1);
        where(key + " > ?", page.cursor().map(Select::decode));
        List<Keyed<T>> rows = fetch(sql, order, key, page.limit() + 1, mapper);
        if (rows.size() <= page.limit()) {
            return last(rows);
        }
        String boundary = rows.get(page.limit() - 1).key();
        if (!rows.get(page.limit()).key().equals(boundary)) {
            return cut(rows.subList(0, page.limit()));
        }
        return cut(where(key + " <= ?", Optional.of(boundary)).fetch(sql, order, key, 2 * Page.MAX_SIZE, mapper));
    }

    private <T> List<Keyed<T>> fetch(Sql sql, String order, String key, int limit, Function<Row, T> mapper) {
        return sql.list(
                "SELECT * FROM " + table + conditions + " ORDER BY " + order + " LIMIT " + limit,
                row -> new Keyed<>(row.text(key), mapper.apply(row)),
                values.toArray());
    }

    private static <T> Page<T> last(List<Keyed<T>> rows) {
        return new Page<>(rows.stream().map(Keyed::value).toList(), Optional.empty());
    }

    private static <T> Page<T> cut(List<Keyed<T>> rows) {
        return new Page<>(
                last(rows).items(),
                Optional.of(Bytes.utf8(rows.get(rows.size() - 1).key()).base64Url()));
    }

    private static String decode(String cursor) {
        try {
            return Values.serialNumber(Bytes.fromBase64(cursor).text());
        } catch (MalformedException e) {
            throw new MalformedException("cursor: this is not one that a list gave out", e);
        }
    }

    private record Keyed<T>(String key, T value) {}
}
