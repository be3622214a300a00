package org.vouchsafe.server.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.h2.api.ErrorCode;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.h2.mvstore.RandomAccessStore;
import org.h2.mvstore.db.Store;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.StartupException;

/**
 * What it takes to make H2 durable and keep its file small. With its defaults it loses committed rows on a kill.
 * {@code WRITE_DELAY=0} makes it write at each commit, but not fsync, and stops the thread that would compact the file.
 * So both are done here.
 */
final class H2File implements Engine {
    private static final String OPTIONS = ";WRITE_DELAY=0;RETENTION_TIME=1000;DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0"
            + ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE;LOCK_TIMEOUT=60000;QUERY_CACHE_SIZE=32;ANALYZE_AUTO=0";
    private static final int TARGET_FILL_PERCENT = 50;
    private static final int STEP_BYTES = 2 << 20;
    private static final long WORTH_COMPACTING = 16L << 20;

    private static final int CONNECTIONS = 48;
    private static final Set<Integer> DAMAGE = Set.of(
            DataUtils.ERROR_FILE_CORRUPT,
            DataUtils.ERROR_CHUNK_NOT_FOUND,
            DataUtils.ERROR_BLOCK_NOT_FOUND,
            DataUtils.ERROR_READING_FAILED,
            DataUtils.ERROR_SERIALIZATION);

    private final Method writeHeader = headerWriterOf(RandomAccessStore.class);
    private final H2Recovery recovery = new H2Recovery();
    private final Path file;
    private final HikariDataSource pool;

    H2File(String url, Schema schema) {
        this(url, schema, false);
    }

    H2File(String url, Schema schema, boolean readOnly) {
        HikariConfig config =
                Pools.config(withOptions(url) + (readOnly ? ";ACCESS_MODE_DATA=r;IFEXISTS=TRUE" : ""), CONNECTIONS);
        config.setConnectionInitSql((readOnly ? "" : "CREATE SCHEMA IF NOT EXISTS " + schema.name() + "; ")
                + "SET SCHEMA " + schema.name());
        file = Path.of(url.replaceFirst("^jdbc:h2:(file:)?", "") + ".mv.db");
        // H2 would initialize an empty file as a new database, in which no device has an owner.
        if (Files.isRegularFile(file) && file.toFile().length() == 0) {
            throw damaged("the file is empty");
        }
        try {
            pool = new HikariDataSource(config);
        } catch (RuntimeException e) {
            throw isDamage(e)
                    ? damaged(Pools.reason(e))
                    : new StartupException("cannot open the database: " + Pools.reason(e));
        }
    }

    /** H2 has no public way to ask for this, so a version without the method is refused before anything is written. */
    static Method headerWriterOf(Class<?> fileStore) {
        try {
            Method method = fileStore.getDeclaredMethod("writeStoreHeader");
            method.setAccessible(true);
            return method;
        } catch (NoSuchMethodException | InaccessibleObjectException e) {
            throw new StartupException(
                    "this version of H2 cannot make every commit durable, because its method"
                            + " writeStoreHeader is missing or inaccessible. Use the H2 jar that came with this release",
                    e);
        }
    }

    /** A failure at start, with what to do about it if the file is damaged. */
    RuntimeException explain(RuntimeException failure) {
        return isDamage(failure) ? damaged(Pools.reason(failure)) : failure;
    }

    @Override
    public Connection connect() throws SQLException {
        Connection connection = pool.getConnection();
        try {
            recovery.finishCommits(databaseOf(connection).getTransactionStore());
            return connection;
        } catch (SQLException | RuntimeException e) {
            try (connection) {
                recover(connection);
            }
            throw new StoreException("the database cannot be opened", e);
        }
    }

    @Override
    public void migrate(Consumer<DataSource> migration) {
        migration.accept(pool);
    }

    /** One process has the file, so no transaction outlives its node and none needs a time-out. */
    @Override
    public void beginWrite(Connection connection, Pace pace) throws SQLException {
        connection.setAutoCommit(false);
    }

    @Override
    public void beginSnapshot(Connection connection) throws SQLException {
        connection.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
        connection.setAutoCommit(false);
    }

    /**
     * H2 otherwise materializes the whole result first, and limits memory use by the number of rows, regardless of
     * their size.
     */
    @Override
    public void setLazy(Connection connection, boolean lazy) throws SQLException {
        sessionOf(connection).setLazyQueryExecution(lazy);
    }

    @Override
    public void preferIndexes(Connection connection) {
        // H2 always prefers indexes.
    }

    /** Text is compared as UTF-16. */
    @Override
    public String lastCharacter() {
        return String.valueOf(Character.MAX_VALUE);
    }

    /** After a failed write H2 closes its file, and opens it again only once every old session has gone. */
    @Override
    public void recover(Connection connection) {
        if (!isOpen(connection)) {
            pool.getHikariPoolMXBean().softEvictConnections();
        }
    }

    @Override
    public void close() {
        pool.close();
    }

    private StartupException damaged(String symptom) {
        return new StartupException(
                "the database " + file + " is damaged, for example by a power failure during a write (" + symptom
                        + "). Keep that file, and do not start the server with an empty database. Restore the"
                        + " newest backup with `masa restore BACKUP --dir NEW`, then repeat the transfers and"
                        + " blocks made since that backup. See \"A damaged database\" in docs/guides/backup.md");
    }

    private static boolean isDamage(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> (cause instanceof MVStoreException store && DAMAGE.contains(store.getErrorCode()))
                        || (cause instanceof SQLException sql && sql.getErrorCode() == ErrorCode.FILE_CORRUPTED_1));
    }

    private static String withOptions(String url) {
        if (!url.startsWith("jdbc:h2:") || url.matches("jdbc:h2:(mem|tcp|ssl).*") || url.contains(";")) {
            throw new MalformedException(
                    "the database URL must be jdbc:postgresql://HOST/NAME, or jdbc:h2:FILE without options");
        }
        return url + OPTIONS;
    }

    private static boolean isOpen(Connection connection) {
        try {
            return !storeOf(connection).isClosed();
        } catch (SQLException | RuntimeException gone) {
            return false;
        }
    }

    @Override
    public void commit(Connection connection) throws SQLException {
        connection.commit();
        try {
            makeDurable(storeOf(connection));
        } catch (MVStoreException e) {
            throw new StoreException("a commit did not reach the disk", e);
        }
    }

    /** Moves the live pages out of a few mostly dead chunks, whose space later writes then reuse. */
    @Override
    public void tidy() throws SQLException {
        try (Connection connection = connect()) {
            try {
                MVStore store = storeOf(connection);
                if (store.getFileStore().size() > WORTH_COMPACTING && store.compact(TARGET_FILL_PERCENT, STEP_BYTES)) {
                    makeDurable(store);
                }
            } catch (MVStoreException | SQLException | StoreException e) {
                recover(connection);
                throw new StoreException("compaction failed", e);
            }
        }
    }

    /**
     * An fsync is not enough. When H2 puts a chunk into reused space, the file header still points to the previous
     * chunk, and crash recovery may stop there. So the header is rewritten once the new chunk is on disk.
     *
     * <p>H2's commit 8492b8c2cf introduced this, by removing {@code lastChunk = chunk} from
     * {@code RandomAccessStore.writeChunk}. Version 2.4.240 predates that commit.
     */
    private void makeDurable(MVStore store) {
        store.commit();
        store.executeFilestoreOperation(() -> {
            store.sync();
            try {

                writeHeader.invoke(store.getFileStore());
            } catch (ReflectiveOperationException e) {
                throw new StoreException("the header of the database file cannot be written", e);
            }
        });
        store.sync();
    }

    private static MVStore storeOf(Connection connection) throws SQLException {
        return databaseOf(connection).getMvStore();
    }

    private static Store databaseOf(Connection connection) throws SQLException {
        return sessionOf(connection).getDatabase().getStore();
    }

    private static SessionLocal sessionOf(Connection connection) throws SQLException {
        return (SessionLocal) connection.unwrap(JdbcConnection.class).getSession();
    }
}
