package org.vouchsafe.server.restconf;

import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.server.json.JsonBuilder;

/** Where the JSON of YANG data (RFC 7951) differs from the API's. */
final class Trees {
    /** The value of a leaf of the type {@code empty}. */
    static final Item EMPTY = Item.array(new Item.Null());

    private Trees() {}

    /**
     * Removes nulls and empty lists, and writes numbers as strings, as RFC 7951 requires for 64-bit types. All of our
     * numbers are 64-bit.
     */
    static JsonBuilder pruned(JsonBuilder object) {
        JsonBuilder pruned = new JsonBuilder();
        object.item().map().forEach((name, value) -> {
            if (!(value instanceof Item.Null) && !value.equals(Item.array())) {
                pruned.put(
                        name.asText("a name"),
                        value instanceof Item.Int number ? number.value().toString() : value);
            }
        });
        return pruned;
    }
}
