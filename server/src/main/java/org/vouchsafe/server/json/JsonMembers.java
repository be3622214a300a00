package org.vouchsafe.server.json;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

/** Picks values out of the API's replies. */
public final class JsonMembers {
    private JsonMembers() {}

    public static String text(Item.Members object, String name) {
        return optional(object, name).orElse("");
    }

    /** Any value but null, as text. */
    public static Optional<String> optional(Item.Members object, String name) {
        return object.get(name)
                .filter(item -> !(item instanceof Item.Null))
                .map(item -> item instanceof Item.Text text
                        ? text.value()
                        : Json.write(item).text());
    }

    public static List<Item.Members> objects(Item.Members object, String name) {
        return object.get(name).stream()
                .flatMap(list -> list.asArray(name).stream())
                .map(each -> each.asMembers(name))
                .toList();
    }
}
