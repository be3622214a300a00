package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.MalformedException;
import org.vouchsafe.server.StartupException;

@DisplayName("The store")
class DatabaseTest extends WithSampleStore {
    @Test
    @DisplayName("a transaction that throws leaves nothing behind")
    void rollback() {
        assertThatThrownBy(() -> database.change(sql -> {
                    insert(sql, 1, "first");
                    insert(sql, 1, "the same key");
                }))
                .isInstanceOf(StoreException.class);
        assertThat(ids()).isEmpty();
    }

    @Test
    @DisplayName("one that a newer release wrote is refused, and left as it was")
    void newerFormat() {
        database.change(sql -> insert(sql, 7, "kept"));
        database.close();
        assertThatThrownBy(() -> new Database(url, new Schema(SCHEMA.name(), SCHEMA.version() - 1)))
                .isInstanceOf(StartupException.class)
                .hasMessageContainingAll("format version 1", "Use a newer release");
        database = new Database(url, SCHEMA);
        assertThat(ids()).containsExactly(7L);
        assertThat(database.<Long>read(sql -> sql.number("SELECT COUNT(version) FROM migration")))
                .isEqualTo(1);
    }

    @Test
    @DisplayName("an address that would give up durability is refused")
    void notDurable() {
        for (String unfit : List.of("jdbc:h2:mem:scratch", "jdbc:h2:./target/unfit;WRITE_DELAY=500")) {
            assertThatThrownBy(() -> new Database(unfit, SCHEMA)).isInstanceOf(MalformedException.class);
        }
    }
}
