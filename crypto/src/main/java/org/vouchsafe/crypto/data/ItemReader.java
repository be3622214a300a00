package org.vouchsafe.crypto.data;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns Jackson's tokens into one {@link Item}, within the limits, refusing duplicate keys and trailing bytes. */
class ItemReader {
    static final StreamReadConstraints CONSTRAINTS = StreamReadConstraints.builder()
            .maxNestingDepth(2 * Item.MAX_DEPTH)
            .maxNumberLength(40)
            .maxNameLength(1024)
            .build();

    final JsonParser parser;
    private final String syntax;

    ItemReader(JsonParser parser, String syntax) {
        this.parser = parser;
        this.syntax = syntax;
    }

    final Item readAll() throws IOException {
        Item item = value(next(), 0);
        if (parser.nextToken() != null) {
            throw malformed("has more data after its end");
        }
        return item;
    }

    /** The key at the parser's current position. */
    Item key() throws IOException {
        return Item.of(parser.currentName());
    }

    /** The value that starts with this token. */
    Item value(JsonToken token, int depth) throws IOException {
        if (depth > Item.MAX_DEPTH) {
            throw malformed("nests deeper than " + Item.MAX_DEPTH + " levels");
        }
        return switch (token) {
            case START_OBJECT -> members(depth);
            case START_ARRAY -> array(depth);
            case VALUE_STRING -> Item.of(parser.getText());
            case VALUE_EMBEDDED_OBJECT -> Item.of(Bytes.of(parser.getBinaryValue()));
            case VALUE_NUMBER_INT -> new Item.Int(parser.getBigIntegerValue());
            case VALUE_NUMBER_FLOAT -> new Item.Real(parser.getDoubleValue());
            case VALUE_TRUE, VALUE_FALSE -> Item.of(token == JsonToken.VALUE_TRUE);
            case VALUE_NULL -> new Item.Null();
            default -> throw malformed("lacks a value");
        };
    }

    final MalformedException malformed(String fault) {
        return new MalformedException("the " + syntax + " " + fault);
    }

    private Item members(int depth) throws IOException {
        Map<Item, Item> map = new LinkedHashMap<>();
        while (next() != JsonToken.END_OBJECT) {
            String name = parser.currentName();
            if (map.put(key(), value(next(), depth + 1)) != null) {
                throw malformed("has the field " + SafeText.quoted(name) + " twice");
            }
            if (map.size() > Item.MAX_MEMBERS) {
                throw malformed("has more than " + Item.MAX_MEMBERS + " fields in one object or map");
            }
        }
        return new Item.Members(map);
    }

    private Item array(int depth) throws IOException {
        List<Item> items = new ArrayList<>();
        for (JsonToken token = next(); token != JsonToken.END_ARRAY; token = next()) {
            items.add(value(token, depth + 1));
        }
        return new Item.Array(items);
    }

    private JsonToken next() throws IOException {
        JsonToken token = parser.nextToken();
        if (token == null) {
            throw malformed("ends too early");
        }
        return token;
    }
}
