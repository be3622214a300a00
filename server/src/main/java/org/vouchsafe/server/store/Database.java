package org.vouchsafe.server.store;

import static java.util.Objects.requireNonNullElse;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.server.StartupException;

/** A pool of connections to a store whose tables are up to date. A write is on disk when it returns. */
public final class Database implements AutoCloseable {
    private static final String H2 = "jdbc:h2:";
    /**
     * With its defaults H2 loses committed rows on a kill. {@code WRITE_DELAY=0} makes it write at each commit, and
     * {@link #write} adds the fsync that it still leaves out.
     */
    private static final String H2_OPTIONS = ";WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0"
            + ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE;LOCK_TIMEOUT=60000;QUERY_CACHE_SIZE=32";

    private final HikariDataSource pool;
    private final boolean embedded;

    public Database(String url, Schema schema) {
        embedded = url.startsWith(H2);
        if (!embedded || url.startsWith(H2 + "mem:") || url.contains(";")) {
            throw new StartupException("the database has to be jdbc:h2:FILE, without options");
        }
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url + H2_OPTIONS + ";INIT=CREATE SCHEMA IF NOT EXISTS " + schema.name() + "\\;SET SCHEMA "
                + schema.name());
        config.setPoolName("store");
        config.setMaximumPoolSize(16);
        config.setMinimumIdle(2);
        config.setConnectionTimeout(Duration.ofSeconds(5).toMillis());
        try {
            pool = new HikariDataSource(config);
        } catch (RuntimeException e) {
            throw new StartupException(
                    "cannot open the store: "
                            + requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
        try {
            schema.bringUpToDate(this, pool);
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
        return H2 + "file:" + folder.toAbsolutePath().normalize().resolve("data");
    }

    /** Runs queries, each of which sees what is committed by then. */
    public <T> T read(Function<Sql, T> work) {
        try (Connection connection = pool.getConnection()) {
            return work.apply(new Sql(connection));
        } catch (SQLException e) {
            throw new StoreException("cannot reach the store", e);
        }
    }

    /** Runs one transaction, which any exception undoes, and waits until it is on disk. */
    public <T> T write(Function<Sql, T> work) {
        try (Connection connection = pool.getConnection()) {
            connection.setAutoCommit(false);
            Sql sql = new Sql(connection);
            // The pool rolls back whatever is uncommitted when it takes the connection back.
            T result = work.apply(sql);
            connection.commit();
            if (embedded) {
                sql.update("CHECKPOINT SYNC");
            }
            return result;
        } catch (SQLException e) {
            throw new StoreException("cannot write to the store", e);
        }
    }

    /** As {@link #write}, for work without a result. */
    public void change(Consumer<Sql> work) {
        write(sql -> {
            work.accept(sql);
            return true;
        });
    }

    /** Throws a {@link StoreException} unless the store answers. */
    public void check() {
        read(sql -> sql.number("SELECT COUNT(*) FROM migration"));
    }

    @Override
    public void close() {
        pool.close();
    }
}
