package org.vouchsafe.server.store;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.vouchsafe.server.settings.Fields;

/**
 * Part of a list.
 *
 * @param next the cursor at which the list goes on, if it does
 */
public record Page<T>(List<T> items, Optional<String> next) {
    public static final int MAX_SIZE = 1000;

    /** A page ends early once its rows hold this much, as those with many certificates do. */
    public static final int MAX_BYTES = 4 << 20;

    /** Which part is wanted. */
    public record Request(Optional<String> cursor, int limit) {
        public static Request first(int limit) {
            return new Request(Optional.empty(), limit);
        }

        public static Request of(Fields query) {
            return new Request(query.text("cursor"), query.number("limit", 1, MAX_SIZE, 100));
        }
    }

    public <U> Page<U> map(Function<T, U> mapper) {
        return new Page<>(items.stream().map(mapper).toList(), next);
    }

    /** The whole list, fetched a page at a time as it is consumed. */
    public static <T> Stream<T> all(Function<Request, Page<T>> pages) {
        return Stream.iterate(
                        Optional.of(pages.apply(Request.first(MAX_SIZE))),
                        Optional::isPresent,
                        page -> page.flatMap(Page::next)
                                .map(cursor -> pages.apply(new Request(Optional.of(cursor), MAX_SIZE))))
                .flatMap(page -> page.orElseThrow().items().stream());
    }
}
