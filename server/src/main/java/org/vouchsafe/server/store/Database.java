package org.vouchsafe.server.store;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.vouchsafe.crypto.LocalFiles;
import org.vouchsafe.server.StartupException;

/** A pool of connections to H2 or PostgreSQL, whose tables are up to date. A write is on disk when it returns. */
public final class Database implements AutoCloseable {
    private final Schema schema;
    private final Engine engine;
    private volatile boolean writable = true;

    public Database(String url, Schema schema) {
        this(url, "", schema);
    }

    /** The password is PostgreSQL's, or empty. */
    public Database(String url, String password, Schema schema) {
        this.schema = schema;
        engine = url.startsWith(Postgresql.URL_START) ? new Postgresql(url, password, schema) : new H2File(url, schema);
        try {
            schema.bringUpToDate(this, engine);
        } catch (RuntimeException e) {
            engine.close();
            throw engine instanceof H2File file ? file.explain(e) : e;
        }
    }

    /** The URL of an H2 database in a directory that only its owner can enter. */
    public static String embedded(Path folder) {
        if (folder.toAbsolutePath().toString().contains(";")) {
            throw new StartupException(
                    "H2 cannot create a database under " + folder + ": choose a --dir without a semicolon");
        }
        LocalFiles.createPrivateFolder(folder);
        return "jdbc:h2:file:" + folder.toAbsolutePath().normalize().resolve("data");
    }

    /** Runs queries, each of which sees what is committed by then. */
    public <T> T read(Function<Sql, T> work) {
        return connected(connection -> work.apply(new Sql(connection, engine)));
    }

    /** Runs queries that all see the database as it was at one moment. */
    public <T> T snapshot(Function<Sql, T> work) {
        return connected(connection -> {
            engine.beginSnapshot(connection);
            return work.apply(new Sql(connection, engine));
        });
    }

    /** Runs one transaction, which any exception undoes, and waits until it is on disk. */
    public <T> T write(Function<Sql, T> work) {
        return write(Engine.Pace.ORDINARY, work);
    }

    /**
     * As {@link #write}, with longer timeouts: for a transaction that is large, or may have to wait for a large one.
     */
    public <T> T bulkWrite(Function<Sql, T> work) {
        return write(Engine.Pace.BULK, work);
    }

    /** As {@link #write}, for work without a result. */
    public void change(Consumer<Sql> work) {
        write(sql -> {
            work.accept(sql);
            return true;
        });
    }

    /**
     * Throws a {@link StoreException} unless the database responds. If the last write failed, it must also accept a
     * write.
     */
    public void check() {
        if (writable) {
            read(sql -> sql.number("SELECT COUNT(*) FROM migration"));
        } else {
            checkWrite(sql -> {});
        }
    }

    /** Commits a transaction that changes nothing, and takes the given locks in it. */
    public void checkWrite(Consumer<Sql> locks) {
        change(sql -> {
            sql.update("UPDATE migration SET installed_by = installed_by");
            locks.accept(sql);
        });
    }

    /** Reclaims a little space in H2, and frees the locks of a silent node in PostgreSQL. */
    public void tidy() {
        try {
            engine.tidy();
        } catch (SQLException e) {
            throw new StoreException("a database operation failed", e);
        }
    }

    @Override
    public void close() {
        engine.close();
    }

    Schema schema() {
        return schema;
    }

    private <T> T write(Engine.Pace pace, Function<Sql, T> work) {
        try {
            T result = connected(connection -> {
                engine.beginWrite(connection, pace);
                // The pool rolls back whatever is uncommitted when it takes the connection back.
                T outcome = work.apply(new Sql(connection, engine));
                engine.commit(connection);
                return outcome;
            });
            writable = true;
            return result;
        } catch (StoreException e) {
            writable = false;
            throw e;
        }
    }

    private <T> T connected(Work<T> work) {
        try (Connection connection = engine.connect()) {
            try {
                return work.on(connection);
            } catch (SQLException | StoreException e) {
                engine.recover(connection);
                throw e;
            }
        } catch (SQLException e) {
            throw new StoreException("a database operation failed", e);
        }
    }

    private interface Work<T> {
        T on(Connection connection) throws SQLException;
    }
}
