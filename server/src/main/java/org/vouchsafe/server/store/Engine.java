package org.vouchsafe.server.store;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.function.Consumer;
import javax.sql.DataSource;

/** What differs between H2 and PostgreSQL. */
sealed interface Engine extends AutoCloseable permits H2File, Postgresql {
    /** How long a transaction may spend on one statement, and how long it may be idle between two. */
    enum Pace {
        ORDINARY(Duration.ofSeconds(30), Duration.ofSeconds(10)),
        /** An import, a restore or an upgrade, or a change that has to wait for one. */
        BULK(Duration.ofMinutes(2), Duration.ofMinutes(1)),
        /** A backup, which moves as fast as its client and blocks nobody. */
        EXPORT(Duration.ofMinutes(2), Duration.ofMinutes(10)),
        /** Flyway holds its lock in one transaction while it works in another. */
        MIGRATION(Duration.ofHours(1), Duration.ofHours(1));

        private final long statementMillis;
        private final long pauseMillis;

        Pace(Duration statement, Duration pause) {
            statementMillis = statement.toMillis();
            pauseMillis = pause.toMillis();
        }

        long statementMillis() {
            return statementMillis;
        }

        long pauseMillis() {
            return pauseMillis;
        }
    }

    Connection connect() throws SQLException;

    /** Provides connections for a schema migration. */
    void migrate(Consumer<DataSource> migration);

    void beginWrite(Connection connection, Pace pace) throws SQLException;

    void beginSnapshot(Connection connection) throws SQLException;

    /** Returns once the transaction is durable. */
    void commit(Connection connection) throws SQLException;

    /** See {@link Sql#preferIndexes}. */
    void preferIndexes(Connection connection) throws SQLException;

    /** Sets whether a query in a transaction produces its rows lazily, as they are read. See {@link Sql#scan}. */
    void setLazy(Connection connection, boolean lazy) throws SQLException;

    /** The character that sorts after all others. */
    String lastCharacter();

    /** Called with a connection on which an operation has failed. */
    void recover(Connection connection);

    /** Does a little housekeeping. It is called several times a second, from a thread that waits for nothing else. */
    void tidy() throws SQLException;

    @Override
    void close();
}
