package org.vouchsafe.server.store;

import static java.util.stream.Collectors.joining;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.vouchsafe.crypto.Cert;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Cbor;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;

/**
 * Statements on one connection, in the SQL that H2 and PostgreSQL share. Values go in as parameters alone. Times are
 * stored as milliseconds, constants as their {@link Values#word}, and an empty Optional as NULL.
 */
public final class Sql {
    /** Small, since a row with an owner's trust anchors can take half a megabyte on the wire. */
    private static final int FETCH_SIZE = 64;

    /** No column that is searched by prefix holds more characters. */
    private static final int LONGEST_KEY = 255;

    private final Connection connection;
    private final Engine engine;

    Sql(Connection connection, Engine engine) {
        this.connection = connection;
        this.engine = engine;
    }

    private record LastWithPrefix(String prefix) {}

    /** For a query that has a limit, or few rows by its nature. Any other goes to {@link #forEach}. */
    public <T> List<T> list(String query, Function<Row, T> mapper, Object... values) {
        List<T> all = new ArrayList<>();
        query(query, row -> all.add(mapper.apply(row)), values);
        return all;
    }

    /** A query with its parameters. */
    public record Query(String text, List<Object> values) {}

    /**
     * The rows of several queries. PostgreSQL gets them in one round trip; H2 one by one, since it parses a UNION again
     * each time.
     */
    public <T> List<T> union(List<Query> parts, Function<Row, T> mapper) {
        if (engine instanceof Postgresql) {
            return list(
                    parts.stream().map(Query::text).collect(joining(") UNION ALL (", "(", ")")),
                    mapper,
                    parts.stream().flatMap(part -> part.values.stream()).toArray());
        }
        List<T> all = new ArrayList<>();
        parts.forEach(part -> all.addAll(list(part.text, mapper, part.values.toArray())));
        return all;
    }

    public <T> Optional<T> first(String query, Function<Row, T> mapper, Object... values) {
        return list(query, mapper, values).stream().findFirst();
    }

    /** The first column of the first row; 0 if there is none, or it is NULL. */
    public long number(String query, Object... values) {
        return first(query, Row::firstNumber, values).orElse(0L);
    }

    /** Goes through any number of rows, holding only a few at a time. */
    public void forEach(String query, Consumer<Row> action, Object... values) {
        forEachWhile(
                query,
                row -> {
                    action.accept(row);
                    return true;
                },
                values);
    }

    /**
     * As {@link #forEach}, until the action returns false. It uses a transaction, because PostgreSQL's driver would
     * otherwise read all rows at once.
     */
    public void forEachWhile(String query, Predicate<Row> action, Object... values) {
        try {
            if (!connection.getAutoCommit()) {
                query(query, action, values);
                return;
            }
            connection.setAutoCommit(false);
            try {
                query(query, action, values);
            } catch (RuntimeException e) {
                leaveTransactionAfter(e);
                throw e;
            }
            connection.setAutoCommit(true);
        } catch (SQLException e) {
            throw new StoreException("a query failed", e);
        }
    }

    /** As {@link #forEach}, for rows that may be large. The action must not use this connection. */
    void scan(String query, Consumer<Row> action) {
        try {
            engine.setLazy(connection, true);
            try {
                forEach(query, action);
            } finally {
                engine.setLazy(connection, false);
            }
        } catch (SQLException e) {
            throw new StoreException("a query failed", e);
        }
    }

    /** Returns the number of rows changed. */
    public int update(String command, Object... values) {
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            bind(statement, values);
            return statement.executeUpdate();
        } catch (SQLException e) {
            throw new StoreException("an update failed", e);
        }
    }

    /** Runs the command once for each list of values. */
    public void batch(String command, List<List<Object>> rows) {
        if (rows.isEmpty()) {
            return;
        }
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            for (List<Object> values : rows) {
                bind(statement, values.toArray());
                statement.addBatch();
            }
            statement.executeBatch();
        } catch (SQLException e) {
            throw new StoreException("a batch update failed", e);
        }
    }

    /**
     * Prefers index scans for the rest of this transaction. PostgreSQL plans a query while a table is still empty, and
     * would keep using a sequential scan as the transaction fills it.
     */
    public void preferIndexes() {
        try {
            engine.preferIndexes(connection);
        } catch (SQLException e) {
            throw new StoreException("a database operation failed", e);
        }
    }

    /**
     * A parameter for the upper bound of a prefix range: it sorts after every text with this prefix, and before every
     * later text.
     */
    public static Object lastWithPrefix(String prefix) {
        return new LastWithPrefix(prefix);
    }

    /** An INSERT with a parameter for each of the columns, which are separated by commas. */
    public static String insert(String table, String columns) {
        return "INSERT INTO " + table + " (" + columns + ") VALUES (" + columns.replaceAll("\\w+", "?") + ")";
    }

    /** Certificates as one value, for {@link Row#certificates}. */
    public static Optional<Bytes> certificates(List<Cert> certificates) {
        return Optional.of(certificates)
                .filter(some -> !some.isEmpty())
                .map(some -> Cbor.write(new Item.Array(
                        some.stream().map(each -> Item.of(each.der())).toList())));
    }

    private void query(String query, Predicate<Row> action, Object[] values) {
        try (PreparedStatement statement = connection.prepareStatement(query)) {
            bind(statement, values);
            statement.setFetchSize(FETCH_SIZE);
            try (ResultSet results = statement.executeQuery()) {
                Row row = new Row(results);
                boolean wanted = true;
                while (wanted && results.next()) {
                    wanted = action.test(row);
                }
            }
        } catch (SQLException e) {
            throw new StoreException("a query failed", e);
        }
    }

    private void leaveTransactionAfter(RuntimeException failure) {
        try {
            connection.rollback();
            connection.setAutoCommit(true);
        } catch (SQLException e) {
            failure.addSuppressed(e);
        }
    }

    private void bind(PreparedStatement statement, Object[] values) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            Object value = values[i] instanceof Optional<?> optional ? optional.orElse(null) : values[i];
            if (value instanceof Bytes bytes) {
                statement.setBytes(i + 1, bytes.toArray());
            } else if (value instanceof Instant time) {
                statement.setLong(i + 1, time.toEpochMilli());
            } else if (value instanceof LastWithPrefix last) {
                statement.setString(i + 1, last.prefix + engine.lastCharacter().repeat(LONGEST_KEY));
            } else if (value instanceof Enum<?> constant) {
                statement.setString(i + 1, Values.word(constant));
            } else {
                statement.setObject(i + 1, value);
            }
        }
    }
}
