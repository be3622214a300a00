package org.vouchsafe.sheets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.io.TempDir;
import org.vouchsafe.crypto.data.MalformedException;

/** Saves a sheet and reads it back. */
abstract class SheetFiles {
    @TempDir
    Path folder;

    /** The serial numbers that the reader knows. It knows the owners acme and globex too. */
    final Set<String> listed = new HashSet<>();

    /** A tilde ends a line. */
    Sheet.Whole understand(String lines, Choices choices) throws IOException {
        return understand(lines.replace('~', '\n').getBytes(UTF_8), choices);
    }

    Sheet.Whole understand(byte[] content, Choices choices) throws IOException {
        Purpose purpose = new Purpose(
                Set.of(Column.values()),
                name -> Stream.of("acme", "globex")
                        .filter(name::equalsIgnoreCase)
                        .findFirst(),
                Optional.empty(),
                listed::contains);
        return Sheet.readAll(save(content), "the sheet", choices, purpose, 1000);
    }

    Path save(byte[] content) throws IOException {
        return Files.write(folder.resolve("sheet"), content);
    }

    List<Sheet.Entry> read(byte[] content) throws IOException {
        return Sheet.readAll(save(content), Optional.empty(), 1000);
    }

    List<Sheet.Entry> read(String text) throws IOException {
        return read(text.getBytes(UTF_8));
    }

    static void refused(ThrowingCallable reading, String... reasons) {
        assertThatThrownBy(reading).isInstanceOf(MalformedException.class).hasMessageContainingAll(reasons);
    }
}
