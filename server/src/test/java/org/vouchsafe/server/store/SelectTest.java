package org.vouchsafe.server.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.vouchsafe.crypto.data.MalformedException;

@DisplayName("Paging by key")
class SelectTest extends WithSampleStore {
    @Test
    @DisplayName("newest first: rows that arrive between pages shift nothing, and a full last page has no cursor")
    void newestFirst() {
        fill("a", "b", "c", "d");
        Page<String> first = newest(Page.Request.first(2));
        database.change(sql -> insert(sql, 99, "late"));
        assertThat(first.items()).containsExactly("d", "c");
        assertThat(newest(new Page.Request(first.next(), 2)))
                .isEqualTo(new Page<>(List.of("b", "a"), Optional.empty()));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 7, 8})
    @DisplayName("alphabetical: every row comes once, even where rows with one key straddle the limit")
    void alphabetical(int limit) {
        fill("d", "b", "a", "b", "c", "b", "d");
        assertThat(Page.all(page -> byName(new Select("item"), new Page.Request(page.cursor(), limit))))
                .containsExactly("a", "b", "b", "b", "c", "d", "d");
    }

    @Test
    @DisplayName("a prefix is plain text, neither a pattern nor SQL")
    void prefix() {
        fill("a%1", "ab", "a%", "b", "' OR ''='");
        assertThat(startingWith("a%")).containsExactly("a%", "a%1");
        assertThat(startingWith("' OR")).containsExactly("' OR ''='");
    }

    @Test
    @DisplayName("a prefix finds whatever follows it, up to the last character of Unicode")
    void prefixOfAnything() {
        List<String> names = IntStream.of('x', 0xFFFF, 0x1F600, Character.MAX_CODE_POINT)
                .mapToObj(next -> "a" + Character.toString(next) + "z")
                .toList();
        fill(Stream.concat(names.stream(), Stream.of("b")).toArray(String[]::new));

        assertThat(startingWith("a")).containsExactlyInAnyOrderElementsOf(names);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 9})
    @DisplayName("a prefix is found in any case, and its spellings are paged as one list")
    void prefixInAnyCase(int limit) {
        fill("sn-é2", "SN-É1", "Sn-é3", "SN-É1", "SM-É4", "sn-e5", "So-é6", "sn-");
        Supplier<Select> search = () -> new Select("item").startingWith("name", Optional.of("sN-é"));

        assertThat(Page.all(page -> byName(search.get(), new Page.Request(page.cursor(), limit))))
                .containsExactly("SN-É1", "SN-É1", "Sn-é3", "sn-é2");
        assertThat(Page.all(page -> database.<Page<Long>>read(sql -> search.get()
                        .newestFirst(sql, new Page.Request(page.cursor(), limit), row -> row.number("id")))))
                .containsExactly(3L, 2L, 1L, 0L);
        assertThat(startingWith("x")).isEmpty();
    }

    @Test
    @DisplayName("a page of large rows ends early, and the next goes on from there")
    void largeRows() {
        fill(Stream.generate(() -> "x".repeat(1 << 20)).limit(6).toArray(String[]::new));
        Function<Page.Request, Page<Long>> pages = page -> database.read(sql -> new Select("item")
                .oldestFirst(sql, page, row -> row.bytes("name").length() > 0 ? row.number("id") : -1));

        assertThat(pages.apply(Page.Request.first(1000)).items()).hasSize(4);
        assertThat(Page.all(pages)).containsExactly(0L, 1L, 2L, 3L, 4L, 5L);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "!", "_w", "YWJj", "LTE"})
    @DisplayName("a cursor that no list gave out is bad input")
    void badCursor(String cursor) {
        assertThatThrownBy(() -> newest(new Page.Request(Optional.of(cursor), 1)))
                .isInstanceOf(MalformedException.class);
    }

    private void fill(String... names) {
        database.change(sql -> IntStream.range(0, names.length).forEach(i -> insert(sql, i, names[i])));
    }

    private List<String> startingWith(String prefix) {
        return byName(new Select("item").startingWith("name", Optional.of(prefix)), Page.Request.first(9))
                .items();
    }

    private Page<String> newest(Page.Request page) {
        return database.read(sql -> new Select("item").newestFirst(sql, page, row -> row.text("name")));
    }

    private Page<String> byName(Select select, Page.Request page) {
        return database.read(sql -> select.alphabetical(sql, "name", page, row -> row.text("name")));
    }
}
