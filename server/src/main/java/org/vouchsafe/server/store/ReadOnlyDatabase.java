package org.vouchsafe.server.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.Function;
import org.vouchsafe.server.StartupException;

/** An existing database, opened only to be read. Unlike {@link Database}, it never creates or migrates tables. */
public final class ReadOnlyDatabase implements AutoCloseable {
    private final Engine engine;
    private final int version;

    /** Throws a {@link StartupException} unless the database has the schema's tables, in its version or an older one. */
    public ReadOnlyDatabase(String url, String password, Schema schema) {
        engine = url.startsWith(Postgresql.URL_START)
                ? new Postgresql(url, password, schema)
                : new H2File(url, schema, true);
        try {
            version = snapshot(schema::versionIn);
            if (version == 0) {
                throw new StartupException("the database is empty: no server has used it");
            } else if (version > schema.version()) {
                throw new StartupException("the database has format version " + version
                        + ", and this release supports only up to " + schema.version() + ". Use a newer release");
            }
        } catch (RuntimeException e) {
            engine.close();
            throw engine instanceof H2File file ? file.explain(e) : e;
        }
    }

    /** The format version of its tables. */
    public int version() {
        return version;
    }

    /** Runs queries that all see the database as it was at one moment. */
    public <T> T snapshot(Function<Sql, T> work) {
        try (Connection connection = engine.connect()) {
            connection.setReadOnly(true);
            engine.beginSnapshot(connection);
            return work.apply(new Sql(connection, engine));
        } catch (SQLException e) {
            throw new StoreException("the database cannot be read", e);
        }
    }

    @Override
    public void close() {
        engine.close();
    }
}
