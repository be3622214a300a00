package org.vouchsafe.sztp;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.vouchsafe.crypto.data.Bytes;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.internal.Values;

/** Writes one container or list entry. What is absent or empty is left out, since some devices refuse what they do not expect. */
final class NodeWriter {
    private final Map<Item, Item> members = new LinkedHashMap<>();

    /** Takes text, numbers, bytes, constants, items and writers, and lists and Optionals of these. */
    NodeWriter put(String name, Object value) {
        if (value instanceof Optional<?> optional) {
            optional.ifPresent(present -> put(name, present));
        } else if (!value.equals(List.of())) {
            members.put(Item.of(name), itemOf(value));
        }
        return this;
    }

    /** A document of one container. */
    Item.Members asRoot(String name) {
        return Item.Members.NONE.with(name, itemOf(this));
    }

    private static Item itemOf(Object value) {
        if (value instanceof List<?> list) {
            return new Item.Array(list.stream().map(NodeWriter::itemOf).toList());
        } else if (value instanceof NodeWriter node) {
            return new Item.Members(node.members);
        } else if (value instanceof Integer number) {
            return Item.of(number);
        } else if (value instanceof Bytes bytes) {
            return Item.of(bytes.base64());
        } else if (value instanceof Enum<?> constant) {
            return Item.of(Values.word(constant));
        }
        return value instanceof Item item ? item : Item.of(value.toString());
    }
}
