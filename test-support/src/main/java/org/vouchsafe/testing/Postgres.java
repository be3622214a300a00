package org.vouchsafe.testing;

import static java.util.Objects.requireNonNull;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One real PostgreSQL for the whole JVM, on loopback. For root it runs in a user namespace, as an ordinary user. */
public final class Postgres {
    private static @Nullable Postgres shared;
    private static Optional<String> fault = Optional.empty();

    private final Path data = Files.createTempDirectory("postgres");
    private EmbeddedPostgres server = start(0);
    private int databases;

    private Postgres() throws IOException {
        Runtime.getRuntime().addShutdownHook(new Thread(this::discard));
    }

    /** Starts it if need be. Where its binaries cannot run, the test is skipped as {@link Outside} has it. */
    public static synchronized Postgres get() {
        if (shared == null && fault.isEmpty()) {
            try {
                shared = new Postgres();
            } catch (IOException | RuntimeException e) {
                fault = Optional.of("PostgreSQL does not run here: " + e);
            }
        }
        Outside.require(fault.isEmpty(), fault.orElse(""));
        return requireNonNull(shared);
    }

    /** The JDBC URL of a new, empty database. */
    public synchronized String newDatabase() {
        String name = "test" + ++databases;
        try (Connection connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE " + name);
        } catch (SQLException e) {
            throw new AssertionError("cannot create a database", e);
        }
        return server.getJdbcUrl("postgres", name);
    }

    /** Stops the server, cutting its connections, and afterwards starts it again with the same data and port. */
    public synchronized void whileDown(Runnable meanwhile) throws IOException {
        server.close();
        try {
            meanwhile.run();
        } finally {
            server = start(server.getPort());
        }
    }

    private EmbeddedPostgres start(int port) throws IOException {
        return EmbeddedPostgres.builder()
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                .setPort(port)
                .setPGStartupWait(Duration.ofMinutes(1))
                .start();
    }

    private void discard() {
        try {
            server.close();
            try (Stream<Path> all = Files.walk(data)) {
                all.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
