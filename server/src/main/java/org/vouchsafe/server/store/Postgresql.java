package org.vouchsafe.server.store;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vouchsafe.server.StartupException;

/**
 * A PostgreSQL database that several nodes share. Each connection sets every option that we rely on, regardless of the
 * server's defaults.
 */
final class Postgresql implements Engine {
    static final String URL_START = "jdbc:postgresql:";

    private static final Logger LOG = LoggerFactory.getLogger(Postgresql.class);
    private static final int CONNECTIONS = 16;

    /**
     * PostgreSQL's statement timeout should fire first, because it rolls the statement back. Our network timeout is for
     * a server that has stopped responding.
     */
    private static final long NETWORK_MARGIN_MILLIS = 5000;

    /** These are statements, and not start-up parameters, because PgBouncer refuses those. */
    private static final String SESSION = """
            SET default_transaction_isolation = 'read committed';
            SET lock_timeout = '60s';
            SET client_min_messages = warning;
            SET tcp_keepalives_idle = 30;
            SET tcp_keepalives_interval = 10;
            SET tcp_keepalives_count = 3;
            SELECT set_config('synchronous_commit',
                CASE current_setting('synchronous_commit') WHEN 'remote_apply' THEN 'remote_apply' ELSE 'on' END, false);
            """;

    private final String url;
    private final String password;
    private final Schema schema;
    private final StalledNodes stalled = new StalledNodes();
    private final HikariDataSource pool;

    /** Throws a {@link StartupException} unless the database can be reached, and used safely. */
    Postgresql(String url, String password, Schema schema) {
        this.url = url;
        this.password = password;
        this.schema = schema;
        pool = open(Pace.ORDINARY);
        try (Connection one = connect();
                Connection other = connect()) {
            requireOwnSessions(new Sql(one, this), new Sql(other, this));
            warnIfNotDurable(new Sql(one, this));
        } catch (SQLException | StoreException e) {
            pool.close();
            throw new StartupException("cannot open the database: " + Pools.reason(e));
        }
    }

    @Override
    public Connection connect() throws SQLException {
        return pool.getConnection();
    }

    @Override
    public void migrate(Consumer<DataSource> migration) {
        try (HikariDataSource migrationPool = open(Pace.MIGRATION)) {
            migration.accept(migrationPool);
        }
    }

    @Override
    public void beginWrite(Connection connection, Pace pace) throws SQLException {
        connection.setAutoCommit(false);
        if (pace != Pace.ORDINARY) {
            connection.setNetworkTimeout(Runnable::run, (int) (pace.statementMillis() + NETWORK_MARGIN_MILLIS));
            execute(connection, timeouts("SET LOCAL", pace));
        }
    }

    @Override
    public void beginSnapshot(Connection connection) throws SQLException {
        connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        beginWrite(connection, Pace.EXPORT);
    }

    /** A commit whose wait for a synchronous replica is cancelled reports success, with nothing but a warning. */
    @Override
    public void commit(Connection connection) throws SQLException {
        connection.clearWarnings();
        connection.commit();
        SQLWarning warning = connection.getWarnings();
        if (warning != null) {
            throw new StoreException("a commit may not have reached the synchronous replica", warning);
        }
    }

    @Override
    public void setLazy(Connection connection, boolean lazy) {
        // The fetch size already makes results lazy.
    }

    @Override
    public void preferIndexes(Connection connection) throws SQLException {
        // The setting does not touch the plans that this connection has made already.
        execute(connection, "SET LOCAL enable_seqscan = off; DISCARD PLANS");
    }

    /** Text is compared as UTF-8. */
    @Override
    public String lastCharacter() {
        return Character.toString(Character.MAX_CODE_POINT);
    }

    @Override
    public void recover(Connection connection) {
        // The pool replaces a broken connection by itself.
    }

    @Override
    public void tidy() throws SQLException {
        if (pool.getHikariPoolMXBean().getActiveConnections() > 0 && stalled.isLookDue()) {
            try (Connection connection = connect()) {
                stalled.disconnect(new Sql(connection, this));
            }
        }
    }

    @Override
    public void close() {
        pool.close();
    }

    private HikariDataSource open(Pace pace) {
        HikariConfig config = Pools.config(url, CONNECTIONS);
        config.setPassword(password.isEmpty() ? null : password);
        config.addDataSourceProperty("reWriteBatchedInserts", "true");
        config.addDataSourceProperty("tcpKeepAlive", "true");
        config.addDataSourceProperty(
                "socketTimeout", String.valueOf((pace.statementMillis() + NETWORK_MARGIN_MILLIS) / 1000));
        // A result that outgrows this share of the heap fails its request, and not the process.
        config.addDataSourceProperty("maxResultBuffer", "30percent");
        config.setConnectionInitSql("SET search_path = " + schema.name() + "; SET application_name = '"
                + stalled.ownName() + "'; " + timeouts("SET", pace) + SESSION);
        try {
            return new HikariDataSource(config);
        } catch (RuntimeException e) {
            throw new StartupException("cannot open the database: " + Pools.reason(e));
        }
    }

    private static String timeouts(String set, Pace pace) {
        return set + " statement_timeout = " + pace.statementMillis() + "; " + set
                + " idle_in_transaction_session_timeout = " + pace.pauseMillis() + "; ";
    }

    /**
     * If a connection pooler shares sessions, one client could run with another client's schema and durability
     * settings.
     */
    private static void requireOwnSessions(Sql one, Sql other) {
        Set<Long> ones = new HashSet<>();
        Set<Long> others = new HashSet<>();
        for (int round = 0; round < 2; round++) {
            ones.add(one.number("SELECT pg_backend_pid()"));
            others.add(other.number("SELECT pg_backend_pid()"));
        }
        if (ones.size() > 1 || others.size() > 1 || ones.equals(others)) {
            throw new StoreException("a connection pooler shares PostgreSQL sessions between its clients."
                    + " Set PgBouncer's pool_mode to session for this database, or connect directly");
        }
    }

    private static void warnIfNotDurable(Sql sql) {
        if (sql.number("SELECT COUNT(*) WHERE current_setting('fsync') = 'off'") > 0) {
            LOG.warn("PostgreSQL runs with fsync=off, so a power failure can lose records of what has been issued");
        }
    }

    private static void execute(Connection connection, String statements) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(statements);
        }
    }
}
