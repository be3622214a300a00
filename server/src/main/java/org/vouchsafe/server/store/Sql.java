package org.vouchsafe.server.store;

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
    private static final int FETCH_SIZE = 1000;

    private final Connection connection;

    Sql(Connection connection) {
        this.connection = connection;
    }

    public <T> List<T> list(String query, Function<Row, T> mapper, Object... values) {
        List<T> all = new ArrayList<>();
        forEach(query, row -> all.add(mapper.apply(row)), values);
        return all;
    }

    public <T> Optional<T> first(String query, Function<Row, T> mapper, Object... values) {
        return list(query, mapper, values).stream().findFirst();
    }

    /** The first column of the first row; 0 if there is none, or it is NULL. */
    public long number(String query, Object... values) {
        return first(query, Row::firstNumber, values).orElse(0L);
    }

    public void forEach(String query, Consumer<Row> action, Object... values) {
        try (PreparedStatement statement = connection.prepareStatement(query)) {
            bind(statement, values);
            statement.setFetchSize(FETCH_SIZE);
            try (ResultSet results = statement.executeQuery()) {
                Row row = new Row(results);
                while (results.next()) {
                    action.accept(row);
                }
            }
        } catch (SQLException e) {
            throw new StoreException("a query failed", e);
        }
    }

    /** Gives the number of rows changed. */
    public int update(String command, Object... values) {
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            bind(statement, values);
            return statement.executeUpdate();
        } catch (SQLException e) {
            throw new StoreException("a change failed", e);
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
            throw new StoreException("a batch of changes failed", e);
        }
    }

    /**
     * For the rest of this transaction. PostgreSQL plans a query while a table is still empty, and would go on reading all of it
     * as the transaction fills it.
     */
    public void preferIndexes() {
        try {
            if (connection.getMetaData().getDatabaseProductName().equals("PostgreSQL")) {
                update("SET LOCAL enable_seqscan = off");
                // The setting does not touch the plans that this connection has made already.
                update("DISCARD PLANS");
            }
        } catch (SQLException e) {
            throw new StoreException("the store failed", e);
        }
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

    private static void bind(PreparedStatement statement, Object[] values) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            Object value = values[i] instanceof Optional<?> optional ? optional.orElse(null) : values[i];
            if (value instanceof Bytes bytes) {
                statement.setBytes(i + 1, bytes.toArray());
            } else if (value instanceof Instant time) {
                statement.setLong(i + 1, time.toEpochMilli());
            } else if (value instanceof Enum<?> constant) {
                statement.setString(i + 1, Values.word(constant));
            } else {
                statement.setObject(i + 1, value);
            }
        }
    }
}
