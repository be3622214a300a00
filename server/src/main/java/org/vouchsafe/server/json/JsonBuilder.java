package org.vouchsafe.server.json;

import java.net.URI;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;

/**
 * Builds a JSON object. Every field name is written out in code, so that no refactoring can change the JSON that
 * clients read.
 */
public final class JsonBuilder {
    private final Map<Item, Item> members = new LinkedHashMap<>();

    /**
     * Takes text, numbers, booleans, times, bytes (as base64), constants (as their {@link Values#word}), URIs, items and
     * views, and lists and Optionals of these. An empty Optional is null.
     */
    public JsonBuilder put(String name, Object value) {
        members.put(Item.of(name), itemOf(value));
        return this;
    }

    public Item.Members item() {
        return new Item.Members(members);
    }

    private static Item itemOf(Object value) {
        if (value instanceof Optional<?> optional) {
            return optional.map(JsonBuilder::itemOf).orElseGet(Item.Null::new);
        } else if (value instanceof Collection<?> list) {
            return new Item.Array(list.stream().map(JsonBuilder::itemOf).toList());
        } else if (value instanceof JsonBuilder view) {
            return view.item();
        } else if (value instanceof Item item) {
            return item;
        } else if (value instanceof Boolean flag) {
            return Item.of(flag);
        } else if (value instanceof Integer || value instanceof Long) {
            return Item.of(((Number) value).longValue());
        } else if (value instanceof Double real) {
            return new Item.Real(real);
        }
        return Item.of(textOf(value));
    }

    private static String textOf(Object value) {
        if (value instanceof Enum<?> constant) {
            return Values.word(constant);
        } else if (value instanceof Instant time) {
            return time.truncatedTo(ChronoUnit.SECONDS).toString();
        } else if (value instanceof Bytes bytes) {
            return bytes.base64();
        }
        return value instanceof URI ? value.toString() : (String) value;
    }
}
