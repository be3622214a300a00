package org.vouchsafe.server.store;

import java.util.ArrayList;
import java.util.Iterator;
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
    private Optional<Search> search = Optional.empty();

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

    /** Adds a condition with several parameters. */
    public Select where(Sql.Query condition) {
        conditions.add(condition.text());
        values.addAll(condition.values());
        return this;
    }

    /** Keeps the rows whose column starts with the text, in any case. The column has to lead an index. */
    public Select startingWith(String column, Optional<String> prefix) {
        search = prefix.map(text -> new Search(column, text));
        return this;
    }

    /** Pages by the column {@code id}, in descending order. */
    public <T> Page<T> newestFirst(Sql sql, Page.Request page, Function<Row, T> mapper) {
        return newestFirst(sql, "id DESC", page, mapper);
    }

    /**
     * Pages by descending {@code id}. {@code order} lists the columns of the index to use, and the conditions must fix
     * all but the last.
     */
    public <T> Page<T> newestFirst(Sql sql, String order, Page.Request page, Function<Row, T> mapper) {
        return byId(sql, "id < ?", order, page, mapper);
    }

    /** Pages by the column {@code id}, in ascending order. */
    public <T> Page<T> oldestFirst(Sql sql, Page.Request page, Function<Row, T> mapper) {
        return byId(sql, "id > ?", "id", page, mapper);
    }

    /**
     * Pages by a text column, in ascending order. Rows with the same value stay on one page, which may then slightly
     * exceed its limit.
     *
     * @param order the columns of the index to use, which end with the key
     */
    public <T> Page<T> alphabetical(Sql sql, String order, Page.Request page, Function<Row, T> mapper) {
        String key = order.substring(order.lastIndexOf(' ') + 1);
        where(key + " > ?", page.cursor().map(Select::decode));
        Fetched<T> fetched = fetch(sql, order, key, page.limit(), Page.MAX_BYTES, mapper);
        if (fetched.next.isEmpty()) {
            return last(fetched.rows);
        }
        String boundary = fetched.rows.get(fetched.rows.size() - 1).key();
        if (!fetched.next.get().equals(boundary)) {
            return cut(fetched.rows);
        }
        where(key + " <= ?", Optional.of(boundary));
        return cut(fetch(sql, order, key, 2 * Page.MAX_SIZE, Long.MAX_VALUE, mapper).rows);
    }

    private <T> Page<T> byId(Sql sql, String beyond, String order, Page.Request page, Function<Row, T> mapper) {
        where(beyond, page.cursor().map(Select::decode).map(id -> Values.number(id, 0, Long.MAX_VALUE)));
        Fetched<T> fetched = fetch(sql, order, "id", page.limit(), Page.MAX_BYTES, mapper);
        return fetched.next.isPresent() ? cut(fetched.rows) : last(fetched.rows);
    }

    private <T> Fetched<T> fetch(Sql sql, String order, String key, int limit, long bytes, Function<Row, T> mapper) {
        List<Keyed<T>> rows = new ArrayList<>();
        List<String> next = new ArrayList<>();
        for (Iterator<Sql.Query> parts = parts(sql, key).iterator(); parts.hasNext() && next.isEmpty(); ) {
            Sql.Query part = parts.next();
            sql.forEachWhile(
                    "SELECT * FROM " + table + part.text() + " ORDER BY " + order + " LIMIT " + (limit + 1),
                    row -> {
                        if (rows.size() < limit && row.bytesRead() < bytes) {
                            rows.add(new Keyed<>(row.text(key), mapper.apply(row)));
                        } else {
                            next.add(row.text(key));
                        }
                        return next.isEmpty();
                    },
                    part.values().toArray());
        }
        return new Fetched<>(rows, next.stream().findFirst());
    }

    /**
     * The WHERE clauses whose results, concatenated, form the list. Each upper/lower-case variant of a prefix is a
     * separate range, so that an index can be used.
     */
    private List<Sql.Query> parts(Sql sql, String key) {
        if (search.isEmpty()) {
            return List.of(new Sql.Query(conditions.toString(), values));
        }
        String column = search.get().column();
        List<String> spellings = Spellings.of(search.get().prefix(), sql, table, column);
        if (column.equals(key) || spellings.isEmpty()) {
            return spellings.stream().map(each -> within(column, List.of(each))).toList();
        }
        return List.of(within(column, spellings));
    }

    private Sql.Query within(String column, List<String> prefixes) {
        StringJoiner ranges =
                new StringJoiner(" OR ", conditions + (conditions.length() == 0 ? " WHERE (" : " AND ("), ")");
        List<Object> all = new ArrayList<>(values);
        for (String prefix : prefixes) {
            ranges.add(column + " >= ? AND " + column + " <= ?");
            all.addAll(List.of(prefix, Sql.lastWithPrefix(prefix)));
        }
        return new Sql.Query(ranges.toString(), all);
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
            throw new MalformedException("cursor: invalid value. Use the \"next\" value from the previous page", e);
        }
    }

    private record Search(String column, String prefix) {}

    private record Keyed<T>(String key, T value) {}

    /** With the key of the row after them, if there is one. */
    private record Fetched<T>(List<Keyed<T>> rows, Optional<String> next) {}
}
