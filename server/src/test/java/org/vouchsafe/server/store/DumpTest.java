package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("A dump of the store")
class DumpTest extends WithSampleStore {
    @Test
    @DisplayName("loads back as the same rows, over more than one batch, in place of what was there")
    void roundTrip() throws IOException {
        database.change(sql -> LongStream.range(0, 2100).forEach(id -> insert(sql, id, "Ä" + id)));
        List<Long> before = ids();
        byte[] dump = dump();
        database.change(sql -> insert(sql, -1, "later"));
        load(dump);
        assertThat(ids()).isEqualTo(before);
        assertThat(read(dump).check()).isEqualTo(Map.of("item", 2100L));
    }

    @Test
    @DisplayName("is refused with any byte changed, cut anywhere, or with more after its end")
    void damage() throws IOException {
        database.change(sql -> insert(sql, 1, "one"));
        byte[] dump = dump();
        List<byte[]> damaged = new ArrayList<>();
        for (int at = 0; at < dump.length; at++) {
            byte[] changed = dump.clone();
            changed[at] ^= 1;
            damaged.add(changed);
            damaged.add(Arrays.copyOf(dump, at));
        }
        damaged.add(Arrays.copyOf(dump, dump.length + 1));
        damaged.forEach(each -> assertThatThrownBy(() -> read(each).check()).isInstanceOf(MalformedException.class));
    }

    @Test
    @DisplayName("that turns out damaged at its end has changed nothing")
    void undone() throws IOException {
        byte[] dump = dump();
        database.change(sql -> insert(sql, 7, "kept"));
        dump[dump.length - 1] ^= 1;
        assertThatThrownBy(() -> load(dump)).isInstanceOf(MalformedException.class);
        assertThat(ids()).containsExactly(7L);
    }

    @Test
    @DisplayName("rests on a snapshot, which does not see what is committed meanwhile")
    void snapshot() {
        long seen = database.snapshot(sql -> {
            sql.number("SELECT COUNT(*) FROM migration");
            database.change(other -> insert(other, 1, "meanwhile"));
            return sql.number("SELECT COUNT(*) FROM item");
        });
        assertThat(seen).isZero();
        assertThat(ids()).containsExactly(1L);
    }

    @Test
    @DisplayName("scans a table without gathering its rows first, and as it was when the scan began")
    void scan() {
        database.change(sql -> LongStream.range(0, 500).forEach(id -> insert(sql, id, "row")));
        List<Long> seen = new ArrayList<>();
        assertThatThrownBy(() -> database.snapshot(sql -> {
                    sql.scan("SELECT id, 1 / (id - 499) FROM item", row -> {
                        if (seen.isEmpty()) {
                            database.change(other -> other.update("DELETE FROM item"));
                        }
                        seen.add(row.number("id"));
                    });
                    return true;
                }))
                .isInstanceOf(StoreException.class);
        assertThat(seen).hasSizeGreaterThan(400);
    }

    private byte[] dump() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Dump.write(database, out);
        return out.toByteArray();
    }

    private void load(byte[] dump) {
        database.change(sql -> {
            try {
                read(dump).load(sql);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    private static Dump read(byte[] dump) throws IOException {
        return new Dump(new ByteArrayInputStream(dump));
    }
}
