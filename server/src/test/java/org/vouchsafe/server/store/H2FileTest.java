package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class H2FileTest extends WithSampleStore {
    @Test
    @DisplayName("the file as a crash would leave it has every commit, also once space in it is being reused")
    void crash(@TempDir Path copy) throws IOException, InterruptedException {
        Random sizes = new Random(1);
        Path file = Path.of(url.substring("jdbc:h2:file:".length()) + ".mv.db");
        LongStream.range(-40, 0).forEach(id -> database.change(sql -> insert(sql, id, "early")));
        // Longer than H2 keeps dead chunks.
        Thread.sleep(1200);
        for (long id = 0; id < 25; id++) {
            long next = id;
            database.change(sql -> insert(sql, next, "x".repeat(sizes.nextInt(8000))));
            Files.copy(file, copy.resolve(file.getFileName()), StandardCopyOption.REPLACE_EXISTING);
            try (Database recovered = new Database(Database.embedded(copy), SCHEMA)) {
                assertThat(recovered.<Long>read(sql -> sql.number("SELECT MAX(id) FROM item")))
                        .isEqualTo(id);
            }
        }
    }
}
