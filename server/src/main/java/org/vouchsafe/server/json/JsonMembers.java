package org.vouchsafe.server.json;

import java.util.List;
import java.util.Optional;
import org.vouchsafe.crypto.data.Item;
import org.vouchsafe.crypto.data.Json;

/**
 * Picks values out of JSON objects. Unless it is asked for as optional, a missing field is a
 * {@link MalformedException}.
 */
public final class JsonMembers {
    private JsonMembers() {}

    /** Any value as text, and null as "". */
    public static String text(Item.Members object, String name) {
        return textOf(object.require(name)).orElse("");
    }

    /** Any value as text; empty if it is null or missing. */
    public static Optional<String> optional(Item.Members object, String name) {
        return object.get(name).flatMap(JsonMembers::textOf);
    }

    public static List<Item.Members> objects(Item.Members object, String name) {
        return object.require(name).asArray(name).stream()
                .map(each -> each.asMembers(name))
                .toList();
    }

    /** For a list that is left out when it is empty, as in the JSON of YANG data (RFC 7951). */
    public static List<Item.Members> optionalObjects(Item.Members object, String name) {
        return object.get(name).isPresent() ? objects(object, name) : List.of();
    }

    /** The texts under {@code warnings}, which a server of an earlier release does not send. */
    public static List<String> warnings(Item.Members reply) {
        return reply.get("warnings").stream()
                .flatMap(list -> list.asArray("warnings").stream())
                .map(each -> each.asText("a warning"))
                .toList();
    }

    private static Optional<String> textOf(Item item) {
        if (item instanceof Item.Null) {
            return Optional.empty();
        }
        return Optional.of(
                item instanceof Item.Text text ? text.value() : Json.write(item).text());
    }
}
