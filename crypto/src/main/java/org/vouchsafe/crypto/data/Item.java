package org.vouchsafe.crypto.data;

import java.math.BigInteger;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A value in the CBOR data model, which includes the JSON data model. {@link Json} and {@link Cbor} read and write it.
 */
public sealed interface Item {
    /** The maximum nesting depth of arrays, maps and tags when reading. */
    int MAX_DEPTH = 16;

    /** The maximum number of entries in one map when reading. */
    int MAX_MEMBERS = 256;

    record Int(BigInteger value) implements Item {}

    record Real(double value) implements Item {}

    record Text(String value) implements Item {}

    record Binary(Bytes value) implements Item {}

    record Bool(boolean value) implements Item {}

    record Null() implements Item {}

    record Tagged(long tag, Item content) implements Item {}

    record Array(List<Item> items) implements Item {
        public Array {
            items = List.copyOf(items);
        }
    }

    /** A CBOR map or JSON object, in the order written. */
    record Members(Map<Item, Item> map) implements Item {
        public static final Members NONE = new Members(Map.of());

        public Members {
            map = Collections.unmodifiableMap(new LinkedHashMap<>(map));
        }

        public Optional<Item> get(String name) {
            return Optional.ofNullable(map.get(of(name)));
        }

        public Optional<Item> get(long label) {
            return Optional.ofNullable(map.get(of(label)));
        }

        public Item require(String name) {
            return get(name).orElseThrow(() -> new MalformedException(name + " is missing"));
        }

        public Members without(String name) {
            Map<Item, Item> rest = new LinkedHashMap<>(map);
            rest.remove(Item.of(name));
            return new Members(rest);
        }

        public Members with(String name, Item value) {
            return with(of(name), value);
        }

        public Members with(Item key, Item value) {
            Map<Item, Item> more = new LinkedHashMap<>(map);
            more.put(key, value);
            return new Members(more);
        }
    }

    static Item of(long value) {
        return new Int(BigInteger.valueOf(value));
    }

    static Item of(String value) {
        return new Text(value);
    }

    static Item of(Bytes value) {
        return new Binary(value);
    }

    static Item of(boolean value) {
        return new Bool(value);
    }

    static Item array(Item... items) {
        return new Array(List.of(items));
    }

    /**
     * Returns this item as text, or throws a {@link MalformedException} whose message refers to it as {@code name}. The
     * other {@code as} methods work in the same way.
     */
    default String asText(String name) {
        return as(Text.class, name, "a string").value();
    }

    default Bytes asBytes(String name) {
        return as(Binary.class, name, "a byte string").value();
    }

    default boolean asBoolean(String name) {
        return as(Bool.class, name, "true or false").value();
    }

    default long asLong(String name) {
        BigInteger value = as(Int.class, name, "an integer").value();
        if (value.bitLength() >= Long.SIZE) {
            throw new MalformedException(name + " is too large");
        }
        return value.longValue();
    }

    default List<Item> asArray(String name) {
        return as(Array.class, name, "an array").items();
    }

    default Members asMembers(String name) {
        return as(Members.class, name, "an object (in CBOR, a map)");
    }

    private <T extends Item> T as(Class<T> type, String name, String expected) {
        if (!type.isInstance(this)) {
            throw new MalformedException(name + " has to be " + expected);
        }
        return type.cast(this);
    }
}
