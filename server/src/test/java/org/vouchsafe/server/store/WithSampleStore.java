package org.vouchsafe.server.store;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Gives a test class a store with one table, which each test finds empty. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WithSampleStore {
    static final Schema SCHEMA = new Schema("sample", 1);

    String url;
    Database database;

    @BeforeAll
    void open(@TempDir Path folder) {
        url = newStore(folder);
        database = new Database(url, SCHEMA);
    }

    String newStore(Path folder) {
        return Database.embedded(folder);
    }

    @BeforeEach
    void empty() {
        database.change(sql -> sql.update("DELETE FROM item"));
    }

    @AfterAll
    void close() {
        database.close();
    }

    static void insert(Sql sql, long id, String name) {
        sql.update(Sql.insert("item", "id, name"), id, name);
    }

    List<Long> ids() {
        return database.read(sql -> sql.list("SELECT id FROM item ORDER BY id", row -> row.number("id")));
    }
}
