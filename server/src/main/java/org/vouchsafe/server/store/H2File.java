package org.vouchsafe.server.store;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.h2.mvstore.RandomAccessStore;
import org.vouchsafe.crypto.data.MalformedException;

/**
 * What it takes to make H2 durable and keep its file small. With its defaults it loses committed rows on a kill.
 * {@code WRITE_DELAY=0} makes it write at each commit, but not fsync, and stops the thread that would compact the file.
 * So both are done here.
 */
final class H2File {
    private static final String OPTIONS = ";WRITE_DELAY=0;RETENTION_TIME=1000;DB_CLOSE_ON_EXIT=FALSE;TRACE_LEVEL_FILE=0"
            + ";MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE;LOCK_TIMEOUT=60000;QUERY_CACHE_SIZE=32;ANALYZE_AUTO=0";
    private static final int TARGET_FILL_PERCENT = 50;
    private static final int STEP_BYTES = 2 << 20;
    private static final long WORTH_COMPACTING = 16L << 20;

    static String withOptions(String url) {
        if (!url.startsWith("jdbc:h2:") || url.matches("jdbc:h2:(mem|tcp|ssl).*") || url.contains(";")) {
            throw new MalformedException(
                    "the database has to be jdbc:postgresql://HOST/NAME, or jdbc:h2:FILE without options");
        }
        return url + OPTIONS;
    }

    static boolean isOpen(Connection connection) {
        try {
            return !storeOf(connection).isClosed();
        } catch (SQLException | RuntimeException gone) {
            return false;
        }
    }

    void commit(Connection connection) throws SQLException {
        connection.commit();
        try {
            makeDurable(storeOf(connection));
        } catch (MVStoreException e) {
            throw new StoreException("a commit did not reach the disk", e);
        }
    }

    /** Moves the live pages out of a few mostly dead chunks, whose space later writes then reuse. */
    boolean compact(Connection connection) throws SQLException {
        MVStore store = storeOf(connection);
        try {
            boolean moved =
                    store.getFileStore().size() > WORTH_COMPACTING && store.compact(TARGET_FILL_PERCENT, STEP_BYTES);
            if (moved) {
                makeDurable(store);
            }
            return moved;
        } catch (MVStoreException e) {
            throw new StoreException("compaction failed", e);
        }
    }

    /**
     * An fsync is not enough. When H2 puts a chunk into reused space, the file's header names the chunk before it, and
     * recovery after a crash may stop there. So the header is written anew, once the chunk that it names is on disk.
     */
    private static void makeDurable(MVStore store) {
        store.commit();
        store.executeFilestoreOperation(() -> {
            store.sync();
            try {
                // H2 has no public way to ask for this.
                Method writeHeader = RandomAccessStore.class.getDeclaredMethod("writeStoreHeader");
                writeHeader.setAccessible(true);
                writeHeader.invoke(store.getFileStore());
            } catch (ReflectiveOperationException e) {
                throw new StoreException("the store's header cannot be written", e);
            }
        });
        store.sync();
    }

    private static MVStore storeOf(Connection connection) throws SQLException {
        return ((SessionLocal) connection.unwrap(JdbcConnection.class).getSession())
                .getDatabase()
                .getStore()
                .getMvStore();
    }
}
