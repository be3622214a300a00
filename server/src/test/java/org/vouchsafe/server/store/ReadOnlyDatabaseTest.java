package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.server.StartupException;
import org.vouchsafe.testing.Postgres;

class ReadOnlyDatabaseTest {
    private static final Schema SAMPLE = new Schema("sample", 1);

    @TempDir
    Path folder;

    @ParameterizedTest(name = "on PostgreSQL: {0}")
    @ValueSource(booleans = {false, true})
    void createsNothingMigratesNothingAndTakesNoWrite(boolean postgresql) {
        String url = postgresql ? Postgres.get().newDatabase() : Database.embedded(folder);
        assertThatThrownBy(() -> new ReadOnlyDatabase(url, "", SAMPLE)).isInstanceOf(StartupException.class);
        assertThat(folder).isEmptyDirectory();
        new Database(url, SAMPLE).close();

        try (ReadOnlyDatabase database = new ReadOnlyDatabase(url, "", new Schema("sample", 2))) {
            assertThat(database.version()).isEqualTo(1);
            assertThatThrownBy(() -> database.snapshot(sql -> sql.update("DELETE FROM migration")))
                    .isInstanceOf(StoreException.class);
        }
        assertThatThrownBy(() -> new ReadOnlyDatabase(url, "", new Schema("sample", 0)))
                .hasMessageContaining("Use a newer release");
    }
}
