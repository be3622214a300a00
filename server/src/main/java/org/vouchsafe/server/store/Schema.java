package org.vouchsafe.server.store;

import java.util.Map;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.vouchsafe.crypto.internal.Folders;
import org.vouchsafe.server.StartupException;

/**
 * A server's tables.
 *
 * @param name the SQL schema, and the directory of its migrations under {@code db/} on the class path
 * @param version the number of the last migration
 */
public record Schema(String name, int version) {
    /** Flyway takes most of a second to start, so it is called only when there is something to migrate. */
    void bringUpToDate(Database database, Engine engine) {
        int found = database.read(this::versionIn);
        if (found > version) {
            throw new StartupException(
                    "the database has format version " + found + ", but this release supports only versions up to "
                            + version + ". The database was not changed. Use a newer release");
        }
        if (found < version) {
            engine.migrate(connections -> migrate(connections, engine instanceof Postgresql));
        }
    }

    private void migrate(javax.sql.DataSource connections, boolean postgresql) {
        try {
            Flyway.configure(Schema.class.getClassLoader())
                    .dataSource(connections)
                    .schemas(name)
                    .table("migration")
                    .target(String.valueOf(version))
                    .placeholders(placeholders(postgresql))
                    .locations("classpath:db/" + name)
                    .load()
                    .migrate();
        } catch (FlywayException e) {
            throw new StartupException("cannot migrate the database: " + e.getMessage(), e);
        }
    }

    private static Map<String, String> placeholders(boolean postgresql) {
        String bytewise = postgresql ? "COLLATE \"C\"" : "";
        return Map.of(
                "bytewise",
                bytewise,
                "server",
                Folders.resource(Schema.class, "/db/server/first.sql").text().replace("${bytewise}", bytewise));
    }

    int versionIn(Sql sql) {
        String exists =
                "SELECT COUNT(*) FROM information_schema.tables WHERE table_schema = ? AND table_name = 'migration'";
        return sql.number(exists, name) == 0
                ? 0
                : (int) sql.number("SELECT MAX(CAST(version AS INTEGER)) FROM " + name + ".migration WHERE success");
    }
}
