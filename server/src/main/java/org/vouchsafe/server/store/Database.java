package org.vouchsafe.server.store;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.server.StartupException;

/** A pool of connections to H2 or PostgreSQL, whose tables are up to date. A write is on disk when it returns. */
public final class Database implements AutoCloseable {
    private static final String POSTGRESQL = "jdbc:postgresql:";

    private final Schema schema;
    private final HikariDataSource pool;
    private final Optional<H2File> embedded;
    private volatile boolean writable = true;

    public Database(String url, Schema schema) {
        this(url, "", schema);
    }

    /** The password is PostgreSQL's, or empty. */
    public Database(String url, String password, Schema schema) {
        this.schema = schema;
        embedded = url.startsWith(POSTGRESQL) ? Optional.empty() : Optional.of(new H2File());
        HikariConfig config = new HikariConfig();
        if (embedded.isPresent()) {
            config.setJdbcUrl(H2File.withOptions(url));
            config.setConnectionInitSql(
                    "CREATE SCHEMA IF NOT EXISTS " + schema.name() + "; SET SCHEMA " + schema.name());
        } else {
            config.setJdbcUrl(url);
            config.setPassword(password.isEmpty() ? null : password);
            config.addDataSourceProperty("currentSchema", schema.name());
            config.addDataSourceProperty("reWriteBatchedInserts", "true");
            config.addDataSourceProperty("socketTimeout", "120");
            // Whatever the server's default is, our commits wait for its disk.
            config.setConnectionInitSql(
                    "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'");
        }
        config.setPoolName("store");
        config.setMaximumPoolSize(embedded.isPresent() ? 48 : 16);
        config.setMinimumIdle(2);
        config.setConnectionTimeout(Duration.ofSeconds(3).toMillis());
        config.setValidationTimeout(Duration.ofSeconds(1).toMillis());
        try {
            pool = new HikariDataSource(config);
        } catch (RuntimeException e) {
            // A URL may hold a password, and some drivers' messages hold the URL.
            String why = String.valueOf(requireNonNullElse(e.getCause(), e).getMessage())
                    .replaceAll("(?i)(password=)[^&\\s]*", "$1...");
            throw new StartupException("cannot open the store: " + why);
        }
        try {
            schema.bringUpToDate(this, pool, embedded.isEmpty());
        } catch (RuntimeException e) {
            pool.close();
            throw e;
        }
    }

    /** The URL of an H2 store in a folder that only its owner can enter. */
    public static String embedded(Path folder) {
        if (folder.toAbsolutePath().toString().contains(";")) {
            throw new StartupException(
                    "H2 cannot keep a store under " + folder + ": choose a --dir without a semicolon");
        }
        LocalFiles.createPrivateFolder(folder);
        return "jdbc:h2:file:" + folder.toAbsolutePath().normalize().resolve("data");
    }

    /** Runs queries, each of which sees what is committed by then. */
    public <T> T read(Function<Sql, T> work) {
        return connected(connection -> work.apply(new Sql(connection)));
    }

    /** Runs queries that all see the store as it was at one moment. */
    public <T> T snapshot(Function<Sql, T> work) {
        return connected(connection -> {
            connection.setTransactionIsolation(
                    embedded.isPresent()
                            ? Connection.TRANSACTION_SERIALIZABLE
                            : Connection.TRANSACTION_REPEATABLE_READ);
            connection.setAutoCommit(false);
            return work.apply(new Sql(connection));
        });
    }

    /** Runs one transaction, which any exception undoes, and waits until it is on disk. */
    public <T> T write(Function<Sql, T> work) {
        try {
            T result = connected(connection -> {
                connection.setAutoCommit(false);
                // The pool rolls back whatever is uncommitted when it takes the connection back.
                T outcome = work.apply(new Sql(connection));
                if (embedded.isPresent()) {
                    embedded.get().commit(connection);
                } else {
                    connection.commit();
                }
                return outcome;
            });
            writable = true;
            return result;
        } catch (StoreException e) {
            writable = false;
            throw e;
        }
    }

    /** As {@link #write}, for work without a result. */
    public void change(Consumer<Sql> work) {
        write(sql -> {
            work.accept(sql);
            return true;
        });
    }

    /** Throws a {@link StoreException} unless the store answers and, if the last write failed, now takes one. */
    public void check() {
        if (writable) {
            read(sql -> sql.number("SELECT COUNT(*) FROM migration"));
        } else {
            change(sql -> sql.update("UPDATE migration SET installed_by = installed_by"));
        }
    }

    /** Reclaims a little space. PostgreSQL does that itself. */
    public void tidy() {
        embedded.ifPresent(file -> connected(file::compact));
    }

    @Override
    public void close() {
        pool.close();
    }

    Schema schema() {
        return schema;
    }

    private <T> T connected(Work<T> work) {
        try (Connection connection = pool.getConnection()) {
            try {
                return work.on(connection);
            } catch (SQLException | StoreException e) {
                // After a failed write H2 closes its file, and opens it again only once every old session has gone.
                if (embedded.isPresent() && !H2File.isOpen(connection)) {
                    pool.getHikariPoolMXBean().softEvictConnections();
                }
                throw e;
            }
        } catch (SQLException e) {
            throw new StoreException("the store failed", e);
        }
    }

    private interface Work<T> {
        T on(Connection connection) throws SQLException;
    }
}
