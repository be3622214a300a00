package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("A dump with large rows")
class LargeDumpTest extends WithSampleStore {
    private static final String MEBIBYTE = "x".repeat(1 << 20);

    @Test
    @DisplayName("loads a text of more than 20 million characters, and numbers of every width")
    void roundTrip() throws IOException {
        String name = MEBIBYTE.repeat(21) + "Ä";
        List<Long> ids = List.of(Long.MIN_VALUE, -25L, -1L, 23L, 24L, 256L, 65_536L, 1L << 32, Long.MAX_VALUE);
        database.change(sql -> ids.forEach(id -> insert(sql, id, id == 24 ? name : "")));
        Dump dump = new Dump(new ByteArrayInputStream(dump()));
        empty();
        database.change(sql -> {
            try {
                dump.load(sql);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        assertThat(ids()).isEqualTo(ids);
        assertThat(database.<List<Boolean>>read(sql -> sql.list(
                        "SELECT name FROM item WHERE id = 24",
                        row -> row.text("name").equals(name))))
                .containsExactly(true);
    }

    @Test
    @DisplayName("comes in batches that are bounded in bytes")
    void batches() throws IOException {
        database.change(sql -> LongStream.range(0, 10).forEach(id -> insert(sql, id, MEBIBYTE)));
        List<Integer> sizes = new ArrayList<>();
        new Dump(new ByteArrayInputStream(dump())).read((table, rows) -> sizes.add(rows.size()));
        assertThat(sizes).containsExactly(4, 4, 2);
    }

    @Test
    @DisplayName("is refused at a damaged length, without reading as far as that says")
    void damagedLength() throws IOException {
        database.change(sql -> LongStream.range(0, 10).forEach(id -> insert(sql, id, "x".repeat(1 << 17))));
        byte[] dump = dump();
        int table = 4 + ByteBuffer.wrap(dump).getInt(0);
        int row = table + 4 + ByteBuffer.wrap(dump).getInt(table);
        // After the row's length come the heads of its array, its id and its text.
        int text = row + 4 + 3;
        for (int at : List.of(0, table, row, text)) {
            for (int length : List.of(Integer.MAX_VALUE, 1 << 20, 0, -1)) {
                ByteArrayInputStream in = new ByteArrayInputStream(
                        ByteBuffer.wrap(dump.clone()).putInt(at, length).array());
                assertThatThrownBy(() -> new Dump(in).check()).isInstanceOf(MalformedException.class);
                assertThat(dump.length - in.available()).isLessThan(200_000);
            }
        }
    }

    private byte[] dump() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Dump.write(database, out);
        return out.toByteArray();
    }
}
