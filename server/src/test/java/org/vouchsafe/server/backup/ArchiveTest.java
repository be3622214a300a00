package org.vouchsafe.server.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.MalformedException;

class ArchiveTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCommentThatIsNotUtf8IsDamage(boolean ofEntry, @TempDir Path folder) throws IOException {
        Path file = folder.resolve("backup.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file), ISO_8859_1)) {
            ZipEntry entry = new ZipEntry("store.dump");
            entry.setComment(ofEntry ? "\u00ff" : "");
            zip.setComment(ofEntry ? "" : "\u00ff");
            zip.putNextEntry(entry);
        }

        assertThatThrownBy(() -> new Archive(file).forEachFile((name, content) -> {}))
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining("damaged");
    }
}
