package org.vouchsafe.server.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

@DisplayName("A list that is read as it comes")
class JsonListReaderTest {
    private final List<Item.Members> read = new ArrayList<>();

    @Test
    @DisplayName("gives what a whole parse gives, whatever its texts hold and wherever it is split")
    void same() {
        Random random = new Random(1);
        for (int round = 0; round < 200; round++) {
            List<Item.Members> items = Stream.generate(() -> new JsonBuilder()
                            .put("text", text(random))
                            .put("inner", List.of(new JsonBuilder().put("text", text(random))))
                            .item())
                    .limit(random.nextInt(5))
                    .toList();
            byte[] reply =
                    Json.write(new JsonBuilder().put("results", items).item()).toArray();
            read.clear();
            JsonListReader reader = new JsonListReader(read::add);
            int at = 0;
            while (at < reply.length) {
                int length = Math.min(1 + random.nextInt(40), reply.length - at);
                reader.write(reply, at, length);
                at += length;
            }
            reader.requireWhole();
            assertThat(read).isEqualTo(items);
        }
    }

    @Test
    @DisplayName("hands on each object before the next has come, and knows when the end is missing")
    void cutShort() throws IOException {
        JsonListReader reader = new JsonListReader(read::add);
        reader.write("{\"results\":[{\"id\":1},\n{\"id\"".getBytes(UTF_8));
        assertThat(read).hasSize(1);
        assertThatThrownBy(reader::requireWhole).hasMessageContaining("truncated");
    }

    private static String text(Random random) {
        String awkward = "{}[]\"\\,\n\u00e9a";
        return random.ints(random.nextInt(8), 0, awkward.length())
                .mapToObj(at -> awkward.substring(at, at + 1))
                .collect(joining());
    }
}
